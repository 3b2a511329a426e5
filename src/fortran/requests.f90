! Turns a method's arguments, which may be of any numeric kind, into a distribution of the C interface.
module lanerng_requests
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  use, intrinsic :: iso_fortran_env, only: int32, int64, real32, real64
  use lanerng_c_interface
  implicit none
  private
  public :: request, start_request, set, refuse_both, append, append_number, finish
  public :: lanerng_each, note, as_real, read_whole

  type :: list
    real(c_double), allocatable :: numbers(:)
  end type

  !> A parameter that differs from value to value. Integers stay exact.
  type, public :: parameter_array
    real(c_double), allocatable :: reals(:)
    integer(c_int64_t), allocatable :: integers(:)
  end type

  interface lanerng_each
    module procedure each_real64, each_real32, each_int64, each_int32
  end interface

  !> After a failure, the later steps do nothing.
  type :: request
    character(40) :: name = '', method = ''
    type(c_ptr) :: handle = c_null_ptr
    integer(c_int) :: status = 0
    integer :: appended = 0
    type(list), pointer :: arrays(:) => null()
  end type

contains

  subroutine read_whole(given, name, number, status)
    class(*), intent(in) :: given
    character(*), intent(in) :: name
    integer(int64), intent(out) :: number
    integer(c_int), intent(inout) :: status
    select type (given)
    type is (integer(int64))
      number = given
    type is (integer(int32))
      number = given
    class default
      number = 0
      status = refuse(name // ' must be an integer of 32 or 64 bits' // c_null_char)
    end select
  end subroutine

  subroutine start_request(wanted, name, arrays)
    type(request), intent(inout) :: wanted
    character(*), intent(in) :: name
    integer, intent(in) :: arrays
    wanted%name = name // c_null_char
    if (arrays == 0) then
      wanted%status = lanerng_distribution_create(wanted%name, wanted%handle)
    else
      allocate (wanted%arrays(arrays))
    end if
  end subroutine

  !> What is not a number becomes a NaN, which every distribution refuses.
  elemental function as_real(given) result(number)
    class(*), intent(in) :: given
    real(c_double) :: number
    select type (given)
    type is (real(real64))
      number = given
    type is (real(real32))
      number = real(given, c_double)
    type is (integer(int64))
      number = real(given, c_double)
    type is (integer(int32))
      number = real(given, c_double)
    class default
      number = ieee_value(0.0_c_double, ieee_quiet_nan)
    end select
  end function

  function each_real64(values) result(array)
    real(real64), intent(in) :: values(:)
    type(parameter_array) :: array
    allocate (array%reals(size(values)))
    array%reals(:) = values
  end function

  function each_real32(values) result(array)
    real(real32), intent(in) :: values(:)
    type(parameter_array) :: array
    allocate (array%reals(size(values)))
    array%reals(:) = values
  end function

  function each_int64(values) result(array)
    integer(int64), intent(in) :: values(:)
    type(parameter_array) :: array
    allocate (array%integers(size(values)))
    array%integers(:) = values
  end function

  function each_int32(values) result(array)
    integer(int32), intent(in) :: values(:)
    type(parameter_array) :: array
    allocate (array%integers(size(values)))
    array%integers(:) = values
  end function

  !> Puts a plain number in its place among a short call's parameters, and sets its bit in `found`.
  !> Anything else makes that negative.
  subroutine note(given, place, numbers, found)
    class(*), intent(in) :: given
    integer, intent(in) :: place
    real(c_double), intent(inout) :: numbers(0:*)
    integer(c_int), intent(inout) :: found
    found = ibset(found, place)
    select type (given)
    type is (real(real64))
      numbers(place) = given
    type is (real(real32))
      numbers(place) = given
    type is (integer(int32))
      numbers(place) = given
    class default
      found = -1
    end select
  end subroutine

  subroutine set_array(wanted, name, array)
    type(request), intent(inout) :: wanted
    character(*), intent(in) :: name
    type(parameter_array), intent(in), target :: array
    type(c_ptr) :: first
    first = c_null_ptr
    if (allocated(array%reals)) then
      if (size(array%reals) /= 0) first = c_loc(array%reals)
      wanted%status = lanerng_set_array(wanted%handle, name, 0, first, size(array%reals, kind=c_size_t))
    else
      if (size(array%integers) /= 0) first = c_loc(array%integers)
      wanted%status = lanerng_set_array(wanted%handle, name, 2, first, size(array%integers, kind=c_size_t))
    end if
  end subroutine

  subroutine set(wanted, name, given)
    type(request), intent(inout) :: wanted
    character(*), intent(in) :: name
    class(*), intent(in), optional :: given
    if (wanted%status /= 0 .or. .not. present(given)) return
    select type (given)
    type is (character(*))
      wanted%status = lanerng_set_choice(wanted%handle, name // c_null_char, trim(given) // c_null_char)
    type is (integer(int64))
      wanted%status = lanerng_set_integer(wanted%handle, name // c_null_char, given)
    type is (parameter_array)
      call set_array(wanted, name // c_null_char, given)
    class default
      wanted%status = lanerng_set_real(wanted%handle, name // c_null_char, as_real(given))
    end select
  end subroutine

  !> For two parameters that say the same thing.
  subroutine refuse_both(wanted, names)
    type(request), intent(inout) :: wanted
    character(*), intent(in) :: names
    wanted%status = refuse('give ' // names // ', and not both' // c_null_char)
  end subroutine

  subroutine append(wanted, numbers)
    type(request), intent(inout) :: wanted
    real(c_double), intent(in) :: numbers(:)
    wanted%appended = wanted%appended + 1
    ! Assignment alone does not allocate this under gfortran 12.
    allocate (wanted%arrays(wanted%appended)%numbers(size(numbers)), source=numbers)
  end subroutine

  subroutine append_number(wanted, given)
    type(request), intent(inout) :: wanted
    class(*), intent(in), optional :: given
    if (.not. present(given)) then
      call append(wanted, [real(c_double) ::])
      return
    end if
    select type (given)
    type is (character(*)) ! An interpolation's name stands for its number, and any other word for -1.
      call append(wanted, [real(findloc([character(6) :: 'linear', 'none'], given, 1) - 1, c_double)])
    class default
      call append(wanted, [as_real(given)])
    end select
  end subroutine

  subroutine make_from_arrays(wanted)
    type(request), intent(inout) :: wanted
    type(c_ptr) :: starts(wanted%appended)
    integer(c_size_t) :: lengths(wanted%appended)
    integer :: i
    starts = c_null_ptr
    do i = 1, wanted%appended
      lengths(i) = size(wanted%arrays(i)%numbers, kind=c_size_t)
      if (lengths(i) /= 0) starts(i) = c_loc(wanted%arrays(i)%numbers)
    end do
    wanted%status = lanerng_distribution_from_arrays(wanted%name, starts, lengths, &
                                                     size(starts, kind=c_size_t), wanted%handle)
    do i = 1, wanted%appended
      deallocate (wanted%arrays(i)%numbers)
    end do
    deallocate (wanted%arrays)
  end subroutine

  !> After this, the request has a status of 0 and a distribution, or else a failure.
  subroutine finish(wanted)
    type(request), intent(inout) :: wanted
    if (associated(wanted%arrays)) call make_from_arrays(wanted)
    if (wanted%method /= '') call set(wanted, 'method', wanted%method)
  end subroutine

end module

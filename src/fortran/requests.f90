! Turns a method's arguments, which may be of any numeric kind, into a distribution of the C interface.
module lanerng_requests
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  use, intrinsic :: iso_fortran_env, only: int32, int64, real32, real64
  use lanerng_c_interface
  implicit none
  private
  public :: request, start, set, refuse_both, append, append_number, fill_from

  type :: list
    real(c_double), allocatable :: numbers(:)
  end type

  !> After a failure, the later steps do nothing.
  type :: request
    character(40) :: name = ''
    type(c_ptr) :: handle = c_null_ptr
    integer(c_int) :: status = 0
    integer :: appended = 0
    type(list), pointer :: arrays(:) => null()
  end type

contains

  subroutine start(wanted, name, arrays)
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
    if (present(given)) then
      call append(wanted, [as_real(given)])
    else
      call append(wanted, [real(c_double) ::])
    end if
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

  !> Fills, and releases the request. `kind` is a lanerng_type. A flat list has a first extent of 0.
  subroutine fill_from(state, wanted, kind, out, count, first_extent, stat)
    integer(c_int64_t), intent(inout) :: state(*)
    type(c_ptr), intent(in) :: out
    type(request), intent(inout) :: wanted
    integer(c_int), intent(in) :: kind
    integer(c_size_t), intent(in) :: count, first_extent
    integer, intent(out), optional :: stat
    if (associated(wanted%arrays)) call make_from_arrays(wanted)
    if (wanted%status == 0) then
      wanted%status = lanerng_detail_fill(state, wanted%handle, kind, out, count, first_extent)
    end if
    call lanerng_distribution_free(wanted%handle)
    call report(wanted%status, stat)
  end subroutine

end module

! The declarations of lanerng.h that the module needs, and the handling of its texts and errors.
! `state` is the bytes of a lanerng_generator.
module lanerng_c_interface
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none

  type, bind(c) :: c_options
    type(c_ptr) :: method = c_null_ptr
    integer(c_int64_t) :: samples = 0
    real(c_double) :: absolute_tolerance = 0, relative_tolerance = 0
    type(c_ptr) :: resume = c_null_ptr
    integer(c_int) :: allow_doubtful = 0
  end type

  type, bind(c) :: c_estimate
    real(c_double) :: value, standard_error
    integer(c_int64_t) :: samples
    real(c_double) :: chi_square_per_dof
    integer(c_int) :: tolerance_met
    type(c_ptr) :: warning, checkpoint
  end type

  !> Which of a batch's two lists of places is its own: see lanerng_detail_claim_places.
  type, bind(c) :: c_places_mark
    type(c_ptr) :: owner = c_null_ptr
    integer(c_int32_t) :: column = 1, claims = 0
  end type

  interface
    function system_seed() bind(c, name='lanerng_detail_system_seed') result(seed)
      import
      integer(c_int64_t) :: seed
    end function

    function lanerng_detail_claim_places(mark, lists, id_count) bind(c) result(status)
      import
      type(c_places_mark), intent(inout) :: mark
      integer(c_int32_t), intent(inout) :: lists(*)
      integer(c_size_t), value :: id_count
      integer(c_int) :: status
    end function

    function lanerng_create(engine, seed, made) bind(c) result(status)
      import
      type(c_ptr), value :: engine
      integer(c_int64_t), value :: seed
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function

    function lanerng_create_sobol(dimensions, seed, scrambled, made) bind(c) result(status)
      import
      integer(c_size_t), value :: dimensions
      integer(c_int64_t), value :: seed
      integer(c_int), value :: scrambled
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function

    subroutine move_into(made, state) bind(c, name='lanerng_detail_move')
      import
      type(c_ptr), value :: made
      integer(c_int64_t), intent(inout) :: state(*)
    end subroutine

    function lanerng_stream(state, index, made) bind(c) result(status)
      import
      integer(c_int64_t) :: state(*)
      integer(c_int64_t), value :: index
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function

    function lanerng_substream(state, index, made) bind(c) result(status)
      import
      integer(c_int64_t) :: state(*)
      integer(c_int64_t), value :: index
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function

    function lanerng_segment(state, index, length, made) bind(c) result(status)
      import
      integer(c_int64_t) :: state(*)
      integer(c_int64_t), value :: index
      integer(c_int64_t), value :: length
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function

    function lanerng_discard(state, draws) bind(c) result(status)
      import
      integer(c_int64_t), intent(inout) :: state(*)
      integer(c_int64_t), value :: draws
      integer(c_int) :: status
    end function

    function lanerng_set_threads(state, threads) bind(c) result(status)
      import
      integer(c_int64_t), intent(inout) :: state(*)
      integer(c_int), value :: threads
      integer(c_int) :: status
    end function

    function lanerng_save(state, text, capacity) bind(c) result(status)
      import
      integer(c_int64_t), intent(in) :: state(*)
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_size_t), value :: capacity
      integer(c_int) :: status
    end function

    function lanerng_load(text, made) bind(c) result(status)
      import
      character(kind=c_char), intent(in) :: text(*)
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function

    function lanerng_distribution_create(name, made) bind(c) result(status)
      import
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function

    function lanerng_distribution_from_arrays(name, arrays, lengths, count, made) &
        bind(c) result(status)
      import
      character(kind=c_char), intent(in) :: name(*)
      type(c_ptr), intent(in) :: arrays(*)
      integer(c_size_t), intent(in) :: lengths(*)
      integer(c_size_t), value :: count
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function

    subroutine lanerng_distribution_free(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end subroutine

    function lanerng_set_real(handle, name, number) bind(c) result(status)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: number
      integer(c_int) :: status
    end function

    function lanerng_set_integer(handle, name, number) bind(c) result(status)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: number
      integer(c_int) :: status
    end function

    function lanerng_set_choice(handle, name, choice) bind(c) result(status)
      import
      type(c_ptr), value :: handle
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(in) :: choice(*)
      integer(c_int) :: status
    end function

    function lanerng_detail_fill(state, distribution, kind, out, count, first_extent) &
        bind(c) result(status)
      import
      integer(c_int64_t), intent(inout) :: state(*)
      type(c_ptr), value :: distribution
      integer(c_int), value :: kind
      type(c_ptr), value :: out
      integer(c_size_t), value :: count, first_extent
      integer(c_int) :: status
    end function

    function lanerng_create_keyed(seed, purpose, id, step, made) &
        bind(c) result(status)
      import
      integer(c_int64_t), value :: seed, purpose, id, step
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function

    function lanerng_set_array(handle, name, kind, values, count) &
        bind(c) result(status)
      import
      type(c_ptr), value :: handle, values
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int), value :: kind
      integer(c_size_t), value :: count
      integer(c_int) :: status
    end function

    function lanerng_detail_fill_quickly(state, distribution, given, parameters, kind, out, count) &
        bind(c) result(status)
      import
      integer(c_int64_t), intent(inout) :: state(*)
      integer(c_int), value :: distribution, given, kind
      real(c_double), intent(in) :: parameters(*)
      type(c_ptr), value :: out
      integer(c_size_t), value :: count
      integer(c_int) :: status
    end function

    function lanerng_detail_fill_batch(address, ids, places, id_count, threads, distribution, kind, out, count) &
        bind(c) result(status)
      import
      integer(c_int64_t), intent(in) :: address(3), ids(*)
      integer(c_int32_t), intent(inout) :: places(*)
      integer(c_size_t), value :: id_count, count
      integer(c_int), value :: threads, kind
      type(c_ptr), value :: distribution, out
      integer(c_int) :: status
    end function

    function lanerng_shuffle(state, items, count, item_size) &
        bind(c) result(status)
      import
      integer(c_int64_t), intent(inout) :: state(*)
      type(c_ptr), value :: items
      integer(c_size_t), value :: count, item_size
      integer(c_int) :: status
    end function

    function lanerng_sample(state, population, weights, out, count) &
        bind(c) result(status)
      import
      integer(c_int64_t), intent(inout) :: state(*)
      integer(c_int64_t), value :: population
      type(c_ptr), value :: weights
      integer(c_int64_t), intent(inout) :: out(*)
      integer(c_size_t), value :: count
      integer(c_int) :: status
    end function

    function lanerng_integrate(state, f, context, dimensions, lower, upper, options, found) &
        bind(c) result(status)
      import
      integer(c_int64_t), intent(inout) :: state(*)
      type(c_funptr), value :: f
      type(c_ptr), value :: context
      integer(c_size_t), value :: dimensions
      real(c_double), intent(in) :: lower(*)
      real(c_double), intent(in) :: upper(*)
      type(c_options), intent(in) :: options
      type(c_estimate), intent(out) :: found
      integer(c_int) :: status
    end function

    function c_message() bind(c, name='lanerng_message') result(text)
      import
      type(c_ptr) :: text
    end function

    function refuse(why) bind(c, name='lanerng_detail_refuse') result(status)
      import
      character(kind=c_char), intent(in) :: why(*)
      integer(c_int) :: status
    end function

    pure function strlen(text) bind(c) result(length)
      import
      type(c_ptr), value :: text
      integer(c_size_t) :: length
    end function
  end interface

contains

  subroutine copy_text(from, text)
    type(c_ptr), intent(in) :: from
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    call c_f_pointer(from, letters, [strlen(from)])
    allocate (character(size(letters)) :: text)
    do i = 1, size(letters)
      text(i:i) = letters(i)
    end do
  end subroutine

  !> Why this thread's last failed call failed.
  function lanerng_last_message() result(text)
    character(:), allocatable :: text
    call copy_text(c_message(), text)
  end function

  !> Hands a status to the caller. If the caller did not ask for it, a failure stops the program.
  subroutine report(status, stat)
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    if (present(stat)) then
      stat = status
    else if (status /= 0) then
      write (error_unit, '(2a)') 'lanerng: ', lanerng_last_message()
      error stop 1
    end if
  end subroutine

end module

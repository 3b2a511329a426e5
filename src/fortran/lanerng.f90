!> lanerng for Fortran 2008, over the C interface. docs/c-and-fortran.md has examples.
!>
!> Every call has an optional last argument, `stat`, which is 0 after success. After a failure,
!> lanerng_last_message() says why, and the generator is as it was. Without `stat`, a failure prints
!> that message and stops the program.
module lanerng
  use, intrinsic :: iso_fortran_env, only: int32, int64, real32, real64
  use lanerng_c_interface
  use lanerng_densities
  use lanerng_permutations
  use lanerng_requests
  implicit none
  private
  ! A new name needs the prefix, or it could clash with a variable of a program that uses the module.
  public :: generator, estimate, integrand, lanerng_batch, lanerng_each, lanerng_last_message
  public :: lanerng_density, lanerng_permutation

  !> A plain value: however it is copied, the copy goes on independently, and it needs no freeing.
  type :: generator
    integer(c_int64_t), private :: state(456) = 0
  contains
    procedure :: seed => start_from_seed
    procedure :: sobol, load, save, free, stream, substream, segment, discard, set_threads, integrate
    procedure :: keyed => start_at_address
    procedure, private :: shuffle_real64, shuffle_real32, shuffle_int64, shuffle_int32, sample_int64, sample_int32
    generic :: shuffle => shuffle_real64, shuffle_real32, shuffle_int64, shuffle_int32
    generic :: sample => sample_int64, sample_int32
    include 'bindings.inc'
  end type

  !> The addresses of many ids at one step. Its methods fill x(ids) or x(ids, rows).
  type, extends(generator) :: lanerng_batch
    integer(c_int64_t), private :: address(3) = 0
    integer(c_int), private :: threads = 1
    integer(c_int64_t), allocatable, private :: ids(:)
    integer(c_int32_t), allocatable, private :: places(:, :)
    type(c_places_mark), private :: mark
  contains
    procedure, private :: at_int64, at_int32
    generic :: at => at_int64, at_int32
  end type

  !> The first word of a batch's state, which has no generator. src/c/handles.hpp has it too.
  integer(c_int64_t), parameter :: batch_tag = 1

  type :: estimate
    real(real64) :: value = 0, standard_error = 0, chi_square_per_dof = 0
    integer(int64) :: samples = 0
    logical :: tolerance_met = .false.
    character(:), allocatable :: warning, checkpoint
  end type

  abstract interface
    function integrand(x) result(y)
      import :: real64
      real(real64), intent(in) :: x(:)
      real(real64) :: y
    end function
  end interface

  type :: callback
    procedure(integrand), pointer, nopass :: f => null()
  end type

contains

  include 'procedures.inc'
  include 'addresses.inc'
  include 'orders.inc'

  !> Fills, and releases the request. `kind` is a lanerng_type. A flat list has a first extent of 0.
  subroutine fill_from(self, wanted, kind, out, count, first_extent, stat)
    class(generator), intent(inout) :: self
    type(request), intent(inout) :: wanted
    integer(c_int), intent(in) :: kind
    type(c_ptr), intent(in) :: out
    integer(c_size_t), intent(in) :: count, first_extent
    integer, intent(out), optional :: stat
    call finish(wanted)
    if (wanted%status == 0 .and. self%state(1) == batch_tag) then
      wanted%status = fill_batch(self, wanted%handle, kind, out, count, first_extent)
    else if (wanted%status == 0) then
      wanted%status = lanerng_detail_fill(self%state, wanted%handle, kind, out, count, first_extent)
    end if
    call lanerng_distribution_free(wanted%handle)
    call report(wanted%status, stat)
  end subroutine

  !> A seed, index or count may be a default integer or an int64. A negative seed or index stands
  !> for the unsigned number with the same bits.
  !> Takes the new generator, if it was made.
  subroutine adopt(self, status, made, stat)
    class(generator), intent(inout) :: self
    integer(c_int), intent(in) :: status
    type(c_ptr), intent(in) :: made
    integer, intent(out), optional :: stat
    if (status == 0) call move_into(made, self%state)
    call report(status, stat)
  end subroutine

  subroutine start_from_seed(self, seed, engine, stat)
    class(generator), intent(inout) :: self
    class(*), intent(in) :: seed
    character(*), intent(in), optional :: engine
    integer, intent(out), optional :: stat
    character(:, kind=c_char), allocatable, target :: name
    integer(int64) :: number
    type(c_ptr) :: made, named
    integer(c_int) :: status
    named = c_null_ptr
    if (present(engine)) then
      name = trim(engine) // c_null_char
      named = c_loc(name)
    end if
    status = 0
    call read_whole(seed, 'the seed', number, status)
    if (status == 0) status = lanerng_create(named, number, made)
    call adopt(self, status, made, stat)
  end subroutine

  !> Sobol points, which fill x(dimensions, points). Without a seed, one is taken from the system.
  subroutine sobol(self, dimensions, seed, scramble, stat)
    class(generator), intent(inout) :: self
    integer, intent(in) :: dimensions
    class(*), intent(in), optional :: seed
    integer, intent(out), optional :: stat
    logical, intent(in), optional :: scramble
    integer(int64) :: number
    type(c_ptr) :: made
    integer(c_int) :: status, scrambled
    status = 0
    scrambled = 1
    if (present(scramble)) scrambled = merge(1, 0, scramble)
    if (present(seed)) then
      call read_whole(seed, 'the seed', number, status)
    else
      number = system_seed()
    end if
    if (status == 0) status = lanerng_create_sobol(int(dimensions, c_size_t), number, scrambled, made)
    call adopt(self, status, made, stat)
  end subroutine

  subroutine load(self, text, stat)
    class(generator), intent(inout) :: self
    character(*), intent(in) :: text
    integer, intent(out), optional :: stat
    type(c_ptr) :: made
    integer(c_int) :: status
    status = lanerng_load(text // c_null_char, made)
    call adopt(self, status, made, stat)
  end subroutine

  subroutine save(self, text, stat)
    class(generator), intent(in) :: self
    character(:), allocatable, intent(out) :: text
    integer, intent(out), optional :: stat
    character(2048, kind=c_char) :: line
    line = c_null_char
    call report(lanerng_save(self%state, line, len(line, kind=c_size_t)), stat)
    text = line(:index(line, c_null_char) - 1)
  end subroutine

  !> Leaves the generator as it was before it was started.
  elemental subroutine free(self)
    class(generator), intent(inout) :: self
    self%state = 0
  end subroutine

  ! A parent notes its children, so these three change `self`. It has no intent, so that a procedure
  ! whose own argument is intent(in) may call them, as threads that share a parent do.
  subroutine stream(self, index, child, stat)
    class(generator) :: self
    class(*), intent(in) :: index
    type(generator), intent(inout) :: child
    integer, intent(out), optional :: stat
    type(c_ptr) :: made
    integer(c_int) :: status
    integer(int64) :: k
    status = 0
    call read_whole(index, 'the index', k, status)
    if (status == 0) status = lanerng_stream(self%state, k, made)
    call adopt(child, status, made, stat)
  end subroutine

  subroutine substream(self, index, child, stat)
    class(generator) :: self
    class(*), intent(in) :: index
    type(generator), intent(inout) :: child
    integer, intent(out), optional :: stat
    type(c_ptr) :: made
    integer(c_int) :: status
    integer(int64) :: k
    status = 0
    call read_whole(index, 'the index', k, status)
    if (status == 0) status = lanerng_substream(self%state, k, made)
    call adopt(child, status, made, stat)
  end subroutine

  subroutine segment(self, index, length, child, stat)
    class(generator) :: self
    class(*), intent(in) :: index, length
    type(generator), intent(inout) :: child
    integer, intent(out), optional :: stat
    type(c_ptr) :: made
    integer(c_int) :: status
    integer(int64) :: k, draws
    status = 0
    call read_whole(index, 'the index', k, status)
    call read_whole(length, 'the length', draws, status)
    if (draws < 0) status = refuse('the length must not be negative' // c_null_char)
    if (status == 0) status = lanerng_segment(self%state, k, draws, made)
    call adopt(child, status, made, stat)
  end subroutine

  subroutine discard(self, draws, stat)
    class(generator), intent(inout) :: self
    class(*), intent(in) :: draws
    integer, intent(out), optional :: stat
    integer(int64) :: number
    integer(c_int) :: status
    status = 0
    call read_whole(draws, 'the draws to discard', number, status)
    if (number < 0) status = refuse('the draws to discard must not be negative' // c_null_char)
    if (status == 0) status = lanerng_discard(self%state, number)
    call report(status, stat)
  end subroutine

  !> 0 is one for each core.
  subroutine set_threads(self, threads, stat)
    class(generator), intent(inout) :: self
    integer, intent(in) :: threads
    integer, intent(out), optional :: stat
    integer(c_int) :: status
    select type (self)
    class is (lanerng_batch)
      status = check_batch(self%address, threads)
      if (status == 0) self%threads = threads
      if (status == 0 .and. self%state(1) > batch_tag) status = lanerng_set_threads(self%state, threads)
    class default
      status = lanerng_set_threads(self%state, threads)
    end select
    call report(status, stat)
  end subroutine

  recursive function call_integrand(x, dimensions, context) bind(c, name='') result(y)
    integer(c_size_t), value :: dimensions
    real(c_double), intent(in) :: x(dimensions)
    type(c_ptr), value :: context
    real(c_double) :: y
    type(callback), pointer :: users
    call c_f_pointer(context, users)
    y = users%f(x)
  end function

  !> The integral of f over a box. The options are those of C++. A doubtful estimate is a failure,
  !> but it still sets `found`.
  recursive subroutine integrate(self, f, lower, upper, found, method, samples, absolute_tolerance, &
                                 relative_tolerance, resume, allow_doubtful, stat)
    class(generator), intent(inout) :: self
    procedure(integrand) :: f
    real(real64), intent(in) :: lower(:), upper(:)
    type(estimate), intent(out) :: found
    character(*), intent(in), optional :: method, resume
    class(*), intent(in), optional :: samples
    real(real64), intent(in), optional :: absolute_tolerance, relative_tolerance
    integer, intent(out), optional :: stat
    logical, intent(in), optional :: allow_doubtful
    integer(c_int), parameter :: doubtful = 6
    character(:, kind=c_char), allocatable, target :: method_text, resume_text
    type(callback), target :: users
    type(c_options) :: options
    type(c_estimate) :: answer
    integer(c_int) :: status
    status = 0
    if (size(lower) /= size(upper)) status = refuse('lower and upper must have the same size' // c_null_char)
    if (present(method)) then
      method_text = trim(method) // c_null_char
      options%method = c_loc(method_text)
    end if
    if (present(resume)) then
      resume_text = resume // c_null_char
      options%resume = c_loc(resume_text)
    end if
    if (present(samples)) call read_whole(samples, 'samples', options%samples, status)
    if (present(absolute_tolerance)) options%absolute_tolerance = absolute_tolerance
    if (present(relative_tolerance)) options%relative_tolerance = relative_tolerance
    if (present(allow_doubtful)) options%allow_doubtful = merge(1, 0, allow_doubtful)
    users%f => f
    if (status == 0) then
      status = lanerng_integrate(self%state, c_funloc(call_integrand), c_loc(users), &
                                 size(lower, kind=c_size_t), lower, upper, options, answer)
    end if
    if (status == 0 .or. status == doubtful) then
      found = estimate(answer%value, answer%standard_error, answer%chi_square_per_dof, &
                       answer%samples, answer%tolerance_met /= 0)
      call copy_text(answer%warning, found%warning)
      call copy_text(answer%checkpoint, found%checkpoint)
    end if
    call report(status, stat)
  end subroutine

end module

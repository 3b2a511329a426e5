! The procedures of lanerng.f90 that shuffle and sample.

  subroutine shuffle_real64(self, x, stat)
    class(generator), intent(inout) :: self
    real(real64), intent(inout), contiguous, target :: x(:)
    integer, intent(out), optional :: stat
    type(c_ptr) :: first
    first = c_null_ptr
    if (size(x) /= 0) first = c_loc(x)
    call report(lanerng_shuffle(self%state, first, size(x, kind=c_size_t), 8_c_size_t), stat)
  end subroutine

  subroutine shuffle_real32(self, x, stat)
    class(generator), intent(inout) :: self
    real(real32), intent(inout), contiguous, target :: x(:)
    integer, intent(out), optional :: stat
    type(c_ptr) :: first
    first = c_null_ptr
    if (size(x) /= 0) first = c_loc(x)
    call report(lanerng_shuffle(self%state, first, size(x, kind=c_size_t), 4_c_size_t), stat)
  end subroutine

  subroutine shuffle_int64(self, x, stat)
    class(generator), intent(inout) :: self
    integer(int64), intent(inout), contiguous, target :: x(:)
    integer, intent(out), optional :: stat
    type(c_ptr) :: first
    first = c_null_ptr
    if (size(x) /= 0) first = c_loc(x)
    call report(lanerng_shuffle(self%state, first, size(x, kind=c_size_t), 8_c_size_t), stat)
  end subroutine

  subroutine shuffle_int32(self, x, stat)
    class(generator), intent(inout) :: self
    integer(int32), intent(inout), contiguous, target :: x(:)
    integer, intent(out), optional :: stat
    type(c_ptr) :: first
    first = c_null_ptr
    if (size(x) /= 0) first = c_loc(x)
    call report(lanerng_shuffle(self%state, first, size(x, kind=c_size_t), 4_c_size_t), stat)
  end subroutine

  !> Different numbers from 1 to `population`, in random order, with any weights one for each.
  subroutine sample_int64(self, picks, population, weights, stat)
    class(generator), intent(inout) :: self
    integer(int64), intent(inout) :: picks(:)
    class(*), intent(in) :: population
    real(real64), intent(in), optional :: weights(:)
    integer, intent(out), optional :: stat
    real(c_double), allocatable, target :: copy(:)
    integer(int64), allocatable :: found(:)
    type(c_ptr) :: first
    integer(int64) :: number
    integer(c_int) :: status
    status = 0
    first = c_null_ptr
    call read_whole(population, 'the population', number, status)
    if (number < 0) status = refuse('the population must not be negative' // c_null_char)
    if (present(weights)) then
      if (size(weights, kind=int64) /= number) then
        status = refuse('there must be a weight for each of the population' // c_null_char)
      end if
      allocate (copy(size(weights)))
      copy(:) = weights
      if (size(copy) /= 0) first = c_loc(copy)
    end if
    allocate (found(size(picks)))
    if (status == 0) status = lanerng_sample(self%state, number, first, found, size(found, kind=c_size_t))
    if (status == 0) picks = found + 1
    call report(status, stat)
  end subroutine

  subroutine sample_int32(self, picks, population, weights, stat)
    class(generator), intent(inout) :: self
    integer(int32), intent(inout) :: picks(:)
    integer(int32), intent(in) :: population
    real(real64), intent(in), optional :: weights(:)
    integer, intent(out), optional :: stat
    integer(int64), allocatable :: wide(:)
    allocate (wide(size(picks)))
    wide(:) = picks
    call sample_int64(self, wide, population, weights, stat)
    picks = int(wide, int32)
  end subroutine

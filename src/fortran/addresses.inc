! The procedures of lanerng.f90 that draw by address.

  !> Gives the seed, the purpose and the step.
  subroutine read_address(seed, step, purpose, address, status)
    class(*), intent(in) :: seed, step
    class(*), intent(in), optional :: purpose
    integer(int64), intent(out) :: address(3)
    integer(c_int), intent(out) :: status
    status = 0
    address = 0
    call read_whole(seed, 'the seed', address(1), status)
    if (present(purpose)) call read_whole(purpose, 'the purpose', address(2), status)
    call read_whole(step, 'the step', address(3), status)
    if (any(address(2:) < 0)) status = refuse('the purpose and the step must not be negative' // c_null_char)
  end subroutine

  !> The draws of one id at one step.
  subroutine start_at_address(self, seed, id, step, purpose, stat)
    class(generator), intent(inout) :: self
    class(*), intent(in) :: seed, id, step
    class(*), intent(in), optional :: purpose
    integer, intent(out), optional :: stat
    integer(int64) :: address(3), number
    type(c_ptr) :: made
    integer(c_int) :: status
    call read_address(seed, step, purpose, address, status)
    call read_whole(id, 'the id', number, status)
    if (number < 0) status = refuse('an id must not be negative' // c_null_char)
    if (status == 0) status = lanerng_create_keyed(address(1), address(2), number, address(3), made)
    call adopt(self, status, made, stat)
  end subroutine

  function check_batch(address, threads) result(status)
    integer(int64), intent(in) :: address(3)
    integer, intent(in) :: threads
    integer(c_int) :: status
    integer(c_int32_t) :: no_places(1)
    status = lanerng_detail_fill_batch(address, address, no_places, 0_c_size_t, threads, c_null_ptr, 0, &
                                       c_null_ptr, 0_c_size_t)
  end function

  subroutine at_int64(self, seed, ids, step, purpose, stat)
    class(lanerng_batch), intent(inout) :: self
    class(*), intent(in) :: seed, step
    integer(int64), intent(in) :: ids(:)
    class(*), intent(in), optional :: purpose
    integer, intent(out), optional :: stat
    integer(int64) :: address(3)
    integer(c_int) :: status
    integer(c_int32_t) :: claims
    call read_address(seed, step, purpose, address, status)
    if (any(ids < 0)) status = refuse('an id must not be negative' // c_null_char)
    if (status == 0) status = check_batch(address, self%threads)
    if (status == 0) then
      self%state = 0
      self%state(1) = batch_tag
      self%address = address
      claims = 0
      if (allocated(self%ids)) then
        claims = maxval(self%places(size(self%ids) + 1, :)) + 1 ! Any copy that shares them is refused.
        if (size(self%ids) /= size(ids)) deallocate (self%ids, self%places)
      end if
      if (.not. allocated(self%ids)) allocate (self%ids(size(ids)), self%places(size(ids) + 1, 2))
      self%ids(:) = ids
      self%places(:, 1) = 0
      self%places(size(ids) + 1, :) = claims
      self%mark = c_places_mark(claims=claims)
      status = lanerng_detail_claim_places(self%mark, self%places, size(ids, kind=c_size_t))
    end if
    call report(status, stat)
  end subroutine

  subroutine at_int32(self, seed, ids, step, purpose, stat)
    class(lanerng_batch), intent(inout) :: self
    class(*), intent(in) :: seed, step
    integer(int32), intent(in) :: ids(:)
    class(*), intent(in), optional :: purpose
    integer, intent(out), optional :: stat
    integer(int64), allocatable :: wide(:)
    allocate (wide(size(ids)))
    wide(:) = ids
    call at_int64(self, seed, wide, step, purpose, stat)
  end subroutine

  function fill_batch(self, distribution, kind, out, count, first_extent) result(status)
    class(generator), intent(inout) :: self
    type(c_ptr), intent(in) :: distribution, out
    integer(c_int), intent(in) :: kind
    integer(c_size_t), intent(in) :: count, first_extent
    integer(c_int) :: status
    select type (self)
    class is (lanerng_batch)
      if (merge(count, first_extent, first_extent == 0) == size(self%ids, kind=c_size_t) .or. count == 0) then
        status = lanerng_detail_claim_places(self%mark, self%places, size(self%ids, kind=c_size_t))
        if (status /= 0) return
        status = lanerng_detail_fill_batch(self%address, self%ids, self%places(:, self%mark%column), &
                                           size(self%ids, kind=c_size_t), self%threads, distribution, kind, out, count)
      else
        status = refuse("the array's first extent must be the number of ids" // c_null_char)
      end if
    class default
      status = refuse('this generator was copied from a batch, without its ids' // c_null_char)
    end select
  end function

! A random order that needs no array. The module lanerng makes its type public.
module lanerng_permutations
  use, intrinsic :: iso_fortran_env, only: int32, int64
  use lanerng_c_interface
  use lanerng_requests, only: read_whole
  implicit none
  private
  public :: lanerng_permutation

  !> A plain value. Its places and its items both count from 1.
  type :: lanerng_permutation
    integer(int64), private :: items = 0, key = 0
  contains
    procedure :: seed => start_order, size => size_of_order
    procedure, private :: at_int64, at_int32, index_int64, index_int32, fill_int64, fill_int32
    generic :: at => at_int64, at_int32
    generic :: index => index_int64, index_int32
    generic :: fill => fill_int64, fill_int32
  end type

  interface
    pure function one_of_order(items, key, is_inverse, place) bind(c, name='lanerng_detail_permute_one') result(found)
      import
      integer(c_int64_t), value :: items, key, place
      integer(c_int), value :: is_inverse
      integer(c_int64_t) :: found
    end function

    function lanerng_permutation_fill(items, key, first, out, count, threads) bind(c) result(status)
      import
      integer(c_int64_t), value :: items, key, first
      integer(c_int64_t), intent(inout) :: out(*)
      integer(c_size_t), value :: count
      integer(c_int), value :: threads
      integer(c_int) :: status
    end function
  end interface

contains

  subroutine start_order(self, items, seed, stat)
    class(lanerng_permutation), intent(inout) :: self
    class(*), intent(in) :: items, seed
    integer, intent(out), optional :: stat
    integer(int64) :: count, key
    integer(c_int) :: status
    status = 0
    call read_whole(items, 'the number of items', count, status)
    call read_whole(seed, 'the seed', key, status)
    if (count < 0) status = refuse('the number of items must not be negative' // c_null_char)
    if (status == 0) then
      self%items = count
      self%key = key
    end if
    call report(status, stat)
  end subroutine

  pure integer(int64) function size_of_order(self)
    class(lanerng_permutation), intent(in) :: self
    size_of_order = self%items
  end function

  !> An elemental function has no stat, so an index that is out of range stops the program.
  impure elemental integer(int64) function checked(self, is_inverse, place)
    class(lanerng_permutation), intent(in) :: self
    integer(c_int), intent(in) :: is_inverse
    integer(int64), intent(in) :: place
    if (place < 1 .or. place > self%items) then
      call report(refuse('permutation: an index must be from 1 to its size' // c_null_char))
    end if
    checked = one_of_order(self%items, self%key, is_inverse, place - 1) + 1
  end function

  impure elemental integer(int64) function at_int64(self, place)
    class(lanerng_permutation), intent(in) :: self
    integer(int64), intent(in) :: place
    at_int64 = checked(self, 0_c_int, place)
  end function

  impure elemental integer(int64) function at_int32(self, place)
    class(lanerng_permutation), intent(in) :: self
    integer(int32), intent(in) :: place
    at_int32 = checked(self, 0_c_int, int(place, int64))
  end function

  impure elemental integer(int64) function index_int64(self, item)
    class(lanerng_permutation), intent(in) :: self
    integer(int64), intent(in) :: item
    index_int64 = checked(self, 1_c_int, item)
  end function

  impure elemental integer(int64) function index_int32(self, item)
    class(lanerng_permutation), intent(in) :: self
    integer(int32), intent(in) :: item
    index_int32 = checked(self, 1_c_int, int(item, int64))
  end function

  !> The items from place `first` on, in SIMD lanes.
  subroutine fill_int64(self, x, first, threads, stat)
    class(lanerng_permutation), intent(in) :: self
    integer(int64), intent(inout), contiguous :: x(:)
    class(*), intent(in), optional :: first
    integer, intent(in), optional :: threads
    integer, intent(out), optional :: stat
    integer(int64) :: start
    integer(c_int) :: status, used
    status = 0
    start = 1
    used = 1
    if (present(threads)) used = threads
    if (present(first)) call read_whole(first, 'first', start, status)
    if (start < 1 .or. size(x, kind=int64) > self%items - (start - 1)) then
      status = refuse('permutation: the places must be from 1 to its size' // c_null_char)
    end if
    if (status == 0) then
      status = lanerng_permutation_fill(self%items, self%key, start - 1, x, size(x, kind=c_size_t), used)
    end if
    if (status == 0) x = x + 1
    call report(status, stat)
  end subroutine

  subroutine fill_int32(self, x, first, threads, stat)
    class(lanerng_permutation), intent(in) :: self
    integer(int32), intent(inout) :: x(:)
    class(*), intent(in), optional :: first
    integer, intent(in), optional :: threads
    integer, intent(out), optional :: stat
    integer(int64), allocatable :: wide(:)
    if (self%items > huge(x)) then
      call report(refuse('permutation: so many items need integers of 64 bits' // c_null_char), stat)
      return
    end if
    allocate (wide(size(x)))
    wide(:) = x
    call fill_int64(self, wide, first, threads, stat)
    x = int(wide, int32)
  end subroutine

end module

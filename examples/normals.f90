! Normals from Fortran. They are the same bits that C++, Python and the command give.
program normals
  use, intrinsic :: iso_fortran_env, only: int8, int64, real64
  use lanerng
  implicit none
  type(generator) :: rng
  real(real64) :: z(10007)
  character(16) :: hash

  call rng%seed(2718281828_int64)
  call rng%normal(z, 0.0_real64, 1.0_real64)

  ! The FNV-1a hash of the bytes is one of those that `lanerng verify` checks.
  hash = fnv_1a(transfer(z, [0_int8]))
  print '(a, es24.16e3, 2a)', 'first ', z(1), ', hash ', hash
  if (hash /= '503B608C2B17E3B6') error stop 1

contains

  !> In two halves of 32 bits, since Fortran's integers must not overflow.
  function fnv_1a(bytes) result(digits)
    integer(int8), intent(in) :: bytes(:)
    character(16) :: digits
    integer(int64), parameter :: half = 2_int64**32
    integer(int64) :: high, low
    integer :: i
    high = 3421674724_int64
    low = 2216829733_int64
    do i = 1, size(bytes)
      low = ieor(low, iand(int(bytes(i), int64), 255_int64))
      high = mod(high*435 + low*256 + low*435/half, half)
      low = mod(low*435, half)
    end do
    write (digits, '(2z8.8)') high, low
  end function

end program

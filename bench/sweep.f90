! The Fortran part of sweep.py, which writes the calls that it includes. Its argument is their number.
program sweep
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lanerng
  implicit none
  integer, parameter :: most = 100000, sizes(4) = [1, 10, 1000, most]
  type(generator) :: rng
  real(real64), save :: x(most), p(4, most)
  integer(int64), save :: k(most)
  character(8) :: text
  integer :: cases, own, j

  call get_command_argument(1, text)
  read (text, *) cases
  call rng%seed(1)
  do own = 0, cases - 1
    call ours(0, 0, 0)
    call compare('changing', 1, 1)
    do j = 2, 4
      call compare('fixed', 2, sizes(j))
      if (j > 2) call compare('changing', 3, sizes(j))
    end do
  end do
contains
  !> For each parameter: its least value, its greatest, and 1 if it is whole.
  subroutine choose(ranges)
    real(real64), intent(in) :: ranges(:)
    integer :: m
    call random_number(p)
    do m = 1, size(ranges)/3
      p(m, :) = ranges(3*m - 2) + (ranges(3*m - 1) - ranges(3*m - 2))*p(m, :)
      if (ranges(3*m) > 0) p(m, :) = floor(p(m, :))
    end do
  end subroutine

  !> Way 1 is a single draw and then a uniform, 2 an array, and 3 an array of parameters.
  subroutine ours(way, n, calls)
    integer, intent(in) :: way, n, calls
    integer :: i
    select case (own)
      include 'sweep_calls.inc'
    end select
  end subroutine

  subroutine compare(kind, way, n)
    character(*), intent(in) :: kind
    integer, intent(in) :: way, n
    integer(int64) :: clock(3), rate, best(2)
    integer :: turn, i, calls
    calls = max(1, 10000/n)
    best = huge(best)
    do turn = 1, 15
      call system_clock(clock(1), rate)
      call ours(way, n, calls)
      call system_clock(clock(2))
      do i = 1, calls
        if (way == 1) then
          call random_number(x(1))
          call random_number(x(2))
        else
          call random_number(x(:n))
        end if
      end do
      call system_clock(clock(3))
      best = min(best, clock(2:3) - clock(1:2))
    end do
    print '(a, i3, 1x, a, i7, 2f12.3)', 'Fortran random_number', own, kind, n, &
      1e9_real64*real(best, real64)/real(rate, real64)/(calls*n)
  end subroutine
end program

! Prints the best nanoseconds for one value from random_number, and then for one uniform and one normal
! on each of two engines.
program single_draws
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lanerng
  implicit none
  integer, parameter :: calls = 200000
  type(generator) :: rngs(2)
  real(real64) :: best(5), x
  integer(int64) :: start, finish, rate
  integer :: turn, job, i
  call rngs(1)%seed(1, 'mrg32k3a')
  call rngs(2)%seed(1, 'xoshiro-32')
  best = huge(best)
  do turn = 1, 100
    do job = 1, 5
      call system_clock(start, rate)
      select case (job)
      case (1)
        do i = 1, calls
          call random_number(x)
        end do
      case (2, 4)
        do i = 1, calls
          call rngs(job/2)%uniform(x)
        end do
      case default
        do i = 1, calls
          call rngs(job/2)%normal(x)
        end do
      end select
      call system_clock(finish)
      best(job) = min(best(job), 1e9_real64*real(finish - start, real64)/real(rate, real64)/calls)
    end do
  end do
  print *, best
end program

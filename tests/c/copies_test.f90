! Every way in which Fortran copies a generator gives an independent one, and none needs freeing.
! It is built with OpenMP, and also runs under Valgrind.
program copies_test
  use, intrinsic :: iso_fortran_env, only: real64
  use lanerng
  implicit none
  type :: walker
    integer :: id = 0
    type(generator) :: rng
  end type
  type(generator) :: g(3), own, root
  type(generator), allocatable :: cloned
  type(walker) :: walkers(3)
  type(walker), allocatable :: more(:)
  real(real64) :: firsts(3), found(64), expected(64), points(2, 4), same_points(2, 4)
  integer :: i

  do i = 1, 3
    call g(i)%seed(i, engine='xoshiro')
    walkers(i) = walker(i, g(i))
    firsts(i) = next_of(g(i))
  end do
  call expect(firsts(1) /= firsts(2) .and. firsts(2) /= firsts(3), 'three seeds')

  allocate (cloned, source=g(1))
  call cloned%uniform(found)
  call expect(found(1) == firsts(1) .and. next_of(g(1)) == firsts(1), 'a sourced allocation')
  g = g(3:1:-1)
  call expect(next_of(g(1)) == firsts(3) .and. next_of(g(3)) == firsts(1), 'a reversal')
  g(2:3) = g(1:2)
  call expect(next_of(g(2)) == firsts(3) .and. next_of(g(3)) == firsts(2), 'a shift')
  more = walkers
  more = [more, walkers(1)]
  call more(1)%rng%uniform(found)
  call walkers(2)%rng%free()
  call expect(next_of(more(4)%rng) == firsts(1) .and. next_of(more(2)%rng) == firsts(2), 'records')

  own = walkers(1)%rng
  !$omp parallel do num_threads(4) schedule(static, 1) firstprivate(own)
  do i = 1, 4
    call own%uniform(found(i))
  end do
  call expect(all(found(:4) == firsts(1)) .and. next_of(own) == firsts(1), 'firstprivate')

  call root%seed(7)
  do i = 1, size(expected)
    call root%stream(i, own)
    call own%gamma(expected(i), 2.5)
  end do
  !$omp parallel do num_threads(4) schedule(dynamic) private(own)
  do i = 1, size(found)
    call root%stream(i, own)
    call own%gamma(found(i), 2.5)
  end do
  call expect(all(found == expected), 'a stream for each turn of a loop')

  call own%sobol(2, seed=5)
  root = own
  call root%uniform(points)
  !$omp parallel do num_threads(4) schedule(static, 1) firstprivate(own)
  do i = 1, 4
    call own%discard(i - 1)
    call own%uniform(same_points(:, i))
  end do
  call expect(all(points == same_points), 'Sobol points on other threads')
  deallocate (cloned, more)

contains

  !> The next uniform, from a local copy that is never freed.
  function next_of(rng) result(u)
    type(generator), intent(in) :: rng
    type(generator) :: copy
    real(real64) :: u
    copy = rng
    call copy%uniform(u)
  end function

  include 'expect.inc'

end program

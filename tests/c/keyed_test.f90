! Addresses, arrays of parameters, shuffles, and single draws.
program keyed_test
  use, intrinsic :: iso_fortran_env, only: int32, int64, real32, real64
  use lanerng
  implicit none
  call batches()
  call arrays_and_orders()
  call single_draws()
  call copies_by_value()
  call children()
  call orders()

contains

  subroutine batches()
    type :: particle
      integer :: id
      real(real64) :: rate
    end type
    type(particle) :: particles(50)
    type(lanerng_batch) :: noise, copy
    type(generator) :: rng
    real(real64) :: kicks(50, 3), again(50, 3), own(3), one
    integer(int32) :: hits(50), own_hits, none(0)
    integer :: j, stat
    particles = [(particle(1000 - 7*j, 0.5_real64*j), j = 1, 50)]
    call noise%at(42, particles%id, step=7, purpose=1)
    call noise%set_threads(2)
    copy = noise
    call noise%normal(kicks, stddev=2)
    call noise%poisson(hits, lanerng_each(particles%rate))
    do j = 1, 50
      call rng%keyed(42, particles(j)%id, 7, purpose=1)
      call rng%normal(own, stddev=2)
      call rng%poisson(own_hits, particles(j)%rate)
      call expect(all(own == kicks(j, :)) .and. own_hits == hits(j), 'a column of a batch')
    end do
    call copy%normal(own, stat=stat)
    call expect(stat == 1 .and. index(lanerng_last_message(), 'number of ids') > 0, 'a wrong extent')
    call copy%normal(one, stat=stat)
    call expect(stat == 1 .and. index(lanerng_last_message(), 'number of ids') > 0, 'a scalar')
    call copy%at(42, [1, -1], 0, stat=stat)
    call expect(stat == 1, 'a negative id')
    call copy%at(42, [1], 2_int64**40, stat=stat)
    call expect(stat == 1, 'a step that is too large')
    call copy%normal(again, stddev=2)
    call expect(all(again == kicks), 'a copy, after failures')
    call noise%at(42, none, 0)
    call noise%poisson(none, 3)
  end subroutine

  subroutine arrays_and_orders()
    type(generator) :: rng, twin
    real(real32) :: x(4, 5), means(4, 5), one
    integer(int64) :: big(2)
    integer(int32) :: cards(20), picks(2)
    integer :: i, stat
    call rng%seed(1)
    twin = rng
    means = reshape([(real(i), i = 1, 20)], [4, 5])
    call rng%normal(x, lanerng_each([means]), 0.5)
    do i = 1, 20
      call twin%normal(one, i, 0.5)
      call expect(one == x(mod(i - 1, 4) + 1, (i - 1)/4 + 1), 'an array of means')
    end do
    call rng%normal(x, lanerng_each([1, 2]), stat=stat)
    call expect(stat == 1, 'an array of another length')
    call rng%integers(big, lanerng_each([3_int64, 2_int64**62 + 1]), lanerng_each([3_int64, 2_int64**62 + 1]))
    call expect(all(big == [3_int64, 2_int64**62 + 1]), 'exact integers')
    cards = [(i, i = 1, 20)]
    call rng%shuffle(cards(::2))
    call expect(all(cards(2::2) == [(i, i = 2, 20, 2)]) .and. any(cards /= [(i, i = 1, 20)]), 'a section')
    call expect(all([(count(cards == i), i = 1, 20)] == 1), 'a shuffle')
    call rng%sample(picks, 4, weights=[0.0_real64, 1.0_real64, 0.0_real64, 3.0_real64])
    call expect(product(picks) == 8, 'a weighted sample')
    call rng%sample(cards, 20)
    call expect(all([(count(cards == i), i = 1, 20)] == 1), 'a whole sample')
  end subroutine

  subroutine single_draws()
    type(generator) :: rng, twin, copy
    real(real64) :: u(701), z(333), one
    real(real32) :: small(100), single
    character(:), allocatable :: text, other
    integer :: i
    call rng%seed(5)
    twin = rng
    call twin%uniform(u)
    call twin%uniform(small)
    call twin%normal(z)
    do i = 1, size(u)
      call rng%uniform(one)
      call expect(one == u(i), 'a single uniform')
      if (i == 100) copy = rng
    end do
    do i = 1, size(small)
      call rng%uniform(single)
      call expect(single == small(i), 'a single float')
    end do
    do i = 1, size(z)
      call rng%normal(one)
      call expect(one == z(i), 'a single normal')
    end do
    call rng%normal(one, stddev=0)
    call expect(one == 0, 'a parameter, after a run without one')
    call twin%normal(one)
    call rng%save(text)
    call twin%save(other)
    call expect(text == other, 'the saved state')
    call copy%uniform(z)
    call expect(all(z == u(101:433)), 'a fill from a copy')
  end subroutine

  subroutine fill_twice(noise, u)
    type(lanerng_batch), value :: noise
    real(real64), intent(out) :: u(3, 2)
    call noise%uniform(u(:, 1))
    call noise%uniform(u(:, 2))
  end subroutine

  subroutine copies_by_value()
    type(lanerng_batch) :: noise
    real(real64) :: whole(3, 3), first(3), rest(3, 2)
    call noise%at(1, [5, 6, 7], step=0)
    call noise%uniform(whole)
    call noise%at(1, [5, 6, 7], step=0)
    call noise%uniform(first)
    call fill_twice(noise, rest)
    call expect(all(rest == whole(:, 2:)), 'a batch that is passed by value')
    call fill_twice(noise, rest)
    call expect(all(rest == whole(:, 2:)), 'the same batch, passed again')
    call noise%uniform(rest)
    call expect(all(rest == whole(:, 2:)), 'the caller''s batch')
  end subroutine

  subroutine take_first(parent, child)
    type(generator), intent(in) :: parent
    type(generator), intent(inout) :: child
    call parent%stream(0, child)
  end subroutine

  subroutine children()
    type(generator) :: root, child, named
    real(real64) :: u, v
    integer :: stat
    call root%seed(42)
    call named%seed(42, engine='xoshiro-32')
    call take_first(root, child)
    call child%uniform(u)
    call named%uniform(v)
    call expect(u == v, 'the default engine')
    call root%uniform(u, stat=stat)
    call expect(stat == 2 .and. index(lanerng_last_message(), 'handed out') > 0, 'a parent that draws')
    call named%stream(0, child, stat)
    call expect(stat == 1, 'a child that was drawn')
  end subroutine

  subroutine orders()
    type(lanerng_permutation) :: order
    integer :: items(100), i, stat
    integer(int64) :: rest(10)
    call order%seed(100, 7)
    call order%fill(items)
    call expect(all([(count(items == i) == 1, i = 1, 100)]) .and. items(1) /= 1, 'each item once')
    call expect(all(order%at([(i, i = 1, 100)]) == items), 'one place at a time')
    call expect(order%index(items(42)) == 42 .and. order%size() == 100, 'the place of an item')
    call order%fill(rest, first=91)
    call expect(all(rest == items(91:)), 'a stretch')
    call order%fill(rest, first=92, stat=stat)
    call expect(stat == 1 .and. all(rest == items(91:)), 'a stretch past the end')
  end subroutine

  include 'expect.inc'

end program

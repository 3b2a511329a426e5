program module_test
  use, intrinsic :: ieee_exceptions, only: ieee_get_flag, ieee_underflow, ieee_usual
  use, intrinsic :: iso_fortran_env, only: int32, int64, real32, real64
  use lanerng
  implicit none
  type(generator) :: rng, twin, children(2)
  type(estimate) :: found, other
  real(real64) :: flat(24), cube(2, 3, 4), wide(48), one, points(3, 5), pairs(2, 20000)
  real(real32) :: deep(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 3, 4)
  integer(int32) :: dice(600), counts(3, 2)
  integer(int64) :: big
  character(:), allocatable :: text
  integer :: stat
  logical :: flags(4)
  type :: item
    integer :: id
    real(real64) :: w
  end type
  type(item) :: items(3) = [item(5, 0), item(7, 2), item(9, 0)]

  ! Any rank, and a section with a stride, get the same values in array order.
  call rng%seed(42, engine='xoshiro')
  call rng%save(text)
  twin = rng
  call rng%normal(flat, 1, 2.0)
  call twin%normal(cube, mean=1.0_real64, stddev=2.0_real64)
  call expect(all(reshape(cube, [24]) == flat), 'rank 3')
  wide = 7
  call twin%load(text)
  call twin%normal(wide(::2), 1, 2)
  call expect(all(wide(::2) == flat) .and. all(wide(2::2) == 7), 'a stride')
  call twin%load(text)
  call twin%normal(deep, 1, 2)
  call expect(all(abs(reshape(deep, [24]) - flat) < 1e-6), 'rank 15')
  call twin%load(text)
  call twin%normal(one, 1, 2, method='ziggurat')
  call expect(one == flat(1), 'a scalar')

  call rng%integers(dice, 1, 6)
  call expect(minval(dice) == 1 .and. maxval(dice) == 6, 'dice')
  call rng%integers(big, huge(big) - 1, huge(big) - 1)
  call expect(big == huge(big) - 1, 'a wide bound')
  call rng%multinomial(counts, 9, [0.0, 2.0, 0.0])
  call expect(all(counts(:, 2) == [0, 9, 0]), 'vectors')
  call rng%multivariate_normal(pairs, [0, 0], reshape([1.0, 0.5, 0.5, 1.0], [2, 2]))
  call expect(abs(sum(pairs(1, :)*pairs(2, :))/20000 - 0.5) < 0.03, 'a covariance')

  ! A component of an array of records is an array too.
  call rng%discrete(dice, items%w, items%id)
  call expect(all(dice == 7), 'weights and values from records')
  call rng%discrete(dice, items%w)
  call expect(all(dice == 1), 'weights from records')
  call rng%multinomial(counts, 9, items%w)
  call expect(all(counts(:, 1) == [0, 9, 0]), 'a multinomial from records')
  call rng%multivariate_normal(points, items%id, reshape(spread(0, 1, 9), [3, 3]))
  call expect(all(points(:, 5) == [5, 7, 9]), 'means from records')

  call rng%dirichlet(flat, [1, 2, 3])
  call expect(abs(sum(flat(4:6)) - 1) < 1e-12, 'vectors in a flat list')
  call rng%dirichlet(cube, [1, 2, 3], stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'first extent must be 3') > 0, 'vectors across')
  call rng%exponential(flat, mean=2, rate=10, stat=stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'mean or rate') > 0, 'a mean and a rate')
  call rng%segment(0, -5, children(1), stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'negative') > 0, 'a negative length')
  call rng%f(pairs, 3, 20)
  call rng%gamma(pairs, 1e-4)
  call ieee_get_flag([ieee_usual, ieee_underflow], flags)
  call expect(.not. any(flags), 'the exception flags')

  call rng%stream(1, children(1))
  call children(1)%segment(0, 3, children(2))
  call children(2)%uniform(flat, stat=stat)
  call expect(stat == 2 .and. index(lanerng_last_message(), '3 left') > 0, 'the end of a segment')
  call rng%gamma(flat, -1, stat=stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'shape must be') > 0, 'a bad shape')
  call rng%gamma(flat, .true., stat=stat)
  call expect(stat == 1, 'a parameter that is not a number')
  twin = rng
  call rng%seed(1.5, stat=stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'seed must be an integer') > 0, 'a real seed')
  call rng%segment(0, 1e3, children(2), stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'length must be') > 0, 'a real length')
  call rng%discard(-1, stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'negative') > 0, 'a negative discard')
  call rng%integrate(product_of, [0.0_real64], [1.0_real64, 2.0_real64], found, stat=stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'same size') > 0, 'limits of two sizes')
  call rng%uniform(one)
  call twin%uniform(flat)
  call expect(one == flat(1), 'the generator after those failures')
  call children%free()
  call children(1)%uniform(flat, stat=stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'not been started') > 0, 'no seed')

  call twin%sobol(3)
  call twin%normal(points)
  one = points(1, 1)
  call twin%sobol(3)
  call twin%normal(points)
  call expect(all(abs(points) < 7) .and. points(1, 1) /= one, 'a scramble from the system')
  call twin%sobol(3, scramble=.false.)
  call twin%uniform(points)
  call expect(all(points(:, 5) == [0.375, 0.375, 0.625]), 'Joe and Kuo''s fifth point')
  call twin%uniform(cube, stat=stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'first extent') > 0, 'points across')

  call rng%integrate(product_of, [0.0_real64, 0.0_real64], [1.0_real64, 2.0_real64], found, &
                     method='sobol', samples=65536)
  call expect(abs(found%value - 1) < 4*found%standard_error .and. found%warning == '', 'an integral')
  twin = rng
  call rng%integrate(drawing, [0.0_real64], [1.0_real64], other, stat=stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'must not draw') > 0, 'an integrand that draws')
  call rng%uniform(one)
  call twin%uniform(flat)
  call expect(one == flat(1), 'the generator after that')
  call rng%free()
  call twin%free()
  call rng%seed(1)
  call rng%integrate(nothing, [0.0_real64], [1.0_real64], found, samples=2000, stat=stat)
  call expect(stat == 6 .and. found%samples == 2000 .and. found%warning /= '', 'a doubtful estimate')
  call rng%integrate(nothing, [0.0_real64], [1.0_real64], found, samples=2000, allow_doubtful=.true.)
  call rng%empirical(flat, [1.0_real64, 2.0_real64], [1.0_real64, 1.0_real64], stat=stat)
  call expect(stat == 1 .and. index(lanerng_last_message(), 'interpolation') > 0, 'an unclear table')
  call rng%empirical(flat, [1.0_real64, 2.0_real64], [1.0_real64, 1.0_real64], interpolation='none')
  call expect(all(flat == 1 .or. flat == 2), 'a table of single values')
  deallocate (text, found%warning, found%checkpoint)

contains

  include 'expect.inc'

  function product_of(x) result(y)
    real(real64), intent(in) :: x(:)
    real(real64) :: y
    y = product(x)
  end function

  function nothing(x) result(y)
    real(real64), intent(in) :: x(:)
    real(real64) :: y
    y = 0*x(1)
  end function

  function drawing(x) result(y)
    real(real64), intent(in) :: x(:)
    real(real64) :: y
    call rng%uniform(y)
    y = y*x(1)
  end function

end program

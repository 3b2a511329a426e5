! Densities and inversion.
module ramps
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
contains
  function ramp(x) result(y)
    real(real64), intent(in) :: x
    real(real64) :: y
    y = 3*x
  end function
end module

program density_test
  use lanerng
  use ramps
  implicit none
  call check()

contains

  subroutine check()
    type(lanerng_density) :: tables(4), none
    type(generator) :: rng, twin
    character(:), allocatable :: text
    real(real64) :: u(10, 10), x(10, 10), one
    integer :: density, batch, each, k(100), stat ! The module takes none of these names.
    call tables(1)%from_function(ramp, 0, 2.0, breaks=[1.0_real64])
    call tables(1)%save(text)
    call tables(2)%load(text)
    call tables(3)%from_points([0.0_real64, 2.0_real64], [0.0_real64, 5.0_real64])
    tables(4) = tables(1)
    call rng%seed(1)
    twin = rng
    do density = 1, 4
      call rng%density(x, tables(density))
      call twin%uniform(u)
      call tables(density)%quantile(u(2, 3), one)
      call expect(all(abs(x**2/4 - u) < 1e-10) .and. one == x(2, 3), 'the values of a density')
      call expect(tables(density)%error() < 1e-10, 'its error')
    end do
    call rng%beta(x, 2, 1, method='inversion')
    call twin%uniform(u)
    call expect(all(abs(x**2 - u) < 1e-10), 'a beta by inversion')
    call rng%discrete(k, [1, 2, 1], method='inversion')
    call twin%uniform(u)
    call expect(all(k == [merge(0, merge(1, 2, u < 0.75), u < 0.25)]), 'a table by inversion')
    call rng%poisson(each, 100, 'inversion', stat)
    call twin%poisson(k, 100, 'inversion', batch)
    call expect(each == k(1) .and. stat == 0 .and. batch == 0, 'a single value')
    call rng%density(x, none, stat)
    call expect(stat == 1, 'a density that was never made')
    call tables(1)%from_function(ramp, low=0, stat=stat)
    call expect(stat == 1 .and. index(lanerng_last_message(), 'not integrable') > 0, 'a bad density')
    call tables(1)%quantile(0.25_real64, one)
    call expect(abs(one - 1) < 1e-9, 'a table, after a failure')
  end subroutine

  include 'expect.inc'

end program

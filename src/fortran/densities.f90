! Any density. The module lanerng makes its type public.
module lanerng_densities
  use, intrinsic :: iso_fortran_env, only: real64
  use lanerng_c_interface
  use lanerng_requests
  implicit none
  private
  public :: lanerng_density, lend_density

  !> A plain value, as a generator is.
  type :: lanerng_density
    real(c_double), allocatable, private :: cells(:)
  contains
    procedure :: from_function, from_points, load, save, error
    procedure, private :: quantile_of_one, quantile_of_many
    generic :: quantile => quantile_of_one, quantile_of_many
  end type

  abstract interface
    function density_function(x) result(y)
      import :: real64
      real(real64), intent(in) :: x
      real(real64) :: y
    end function
  end interface

  type :: callback
    procedure(density_function), pointer, nopass :: f => null()
  end type

  interface
    function lanerng_density_create_with_calls(pdf, context, low, high, breaks, count, calls, made) &
        bind(c) result(status)
      import
      type(c_funptr), value :: pdf
      type(c_ptr), value :: context
      real(c_double), value :: low, high
      real(c_double), intent(in) :: breaks(*)
      integer(c_int64_t), value :: calls
      integer(c_size_t), value :: count
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function

    function usual_calls() bind(c, name='lanerng_detail_density_calls') result(calls)
      import
      integer(c_int64_t) :: calls
    end function

    function lanerng_density_quantile(handle, u, x, count) bind(c) result(status)
      import
      type(c_ptr), value :: handle
      real(c_double), intent(in) :: u(*)
      real(c_double), intent(inout) :: x(*)
      integer(c_size_t), value :: count
      integer(c_int) :: status
    end function

    function lanerng_density_error(handle, error) bind(c) result(status)
      import
      type(c_ptr), value :: handle
      real(c_double), intent(inout) :: error
      integer(c_int) :: status
    end function

    function lanerng_density_save(handle, text) bind(c) result(status)
      import
      type(c_ptr), value :: handle
      type(c_ptr), intent(inout) :: text
      integer(c_int) :: status
    end function

    function lanerng_density_load(text, made) bind(c) result(status)
      import
      character(kind=c_char), intent(in) :: text(*)
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function

    function lanerng_detail_cells_of(handle, count) bind(c) result(cells)
      import
      type(c_ptr), value :: handle
      integer(c_size_t), intent(out) :: count
      type(c_ptr) :: cells
    end function

    function lanerng_detail_density_on(cells, count, made) bind(c) result(status)
      import
      real(c_double), intent(in) :: cells(*)
      integer(c_size_t), value :: count
      type(c_ptr), intent(inout) :: made
      integer(c_int) :: status
    end function
  end interface

contains

  !> Gives the request a distribution that points into the table.
  subroutine lend_density(wanted, table)
    type(request), intent(inout) :: wanted
    class(lanerng_density), intent(in) :: table
    if (allocated(table%cells)) then
      wanted%status = lanerng_detail_density_on(table%cells, size(table%cells, kind=c_size_t), wanted%handle)
    else
      wanted%status = refuse('the density has not been made' // c_null_char)
    end if
  end subroutine

  !> Copies the request's table, if it has one, and releases it.
  subroutine keep(self, made, stat)
    class(lanerng_density), intent(inout) :: self
    type(request), intent(in) :: made
    integer, intent(out), optional :: stat
    real(c_double), pointer :: cells(:)
    integer(c_size_t) :: count
    type(c_ptr) :: first
    if (made%status == 0) then
      first = lanerng_detail_cells_of(made%handle, count)
      call c_f_pointer(first, cells, [count])
      if (allocated(self%cells)) deallocate (self%cells)
      allocate (self%cells(count), source=cells)
    end if
    call release(made, stat)
  end subroutine

  subroutine release(used, stat)
    type(request), intent(in) :: used
    integer, intent(out), optional :: stat
    call lanerng_distribution_free(used%handle)
    call report(used%status, stat)
  end subroutine

  recursive function call_density(x, context) bind(c, name='') result(y)
    real(c_double), value :: x
    type(c_ptr), value :: context
    real(c_double) :: y
    type(callback), pointer :: users
    call c_f_pointer(context, users)
    y = users%f(x)
  end function

  !> A limit that is left out is infinite, and so is one of huge(1.0_real64) in size.
  recursive subroutine from_function(self, pdf, low, high, breaks, calls, stat)
    use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
    class(lanerng_density), intent(inout) :: self
    procedure(density_function) :: pdf
    class(*), intent(in), optional :: low, high
    real(real64), intent(in), optional :: breaks(:)
    integer, intent(out), optional :: stat
    integer, intent(in), optional :: calls
    type(callback), target :: users
    type(request) :: made
    integer(c_int64_t) :: checks
    real(c_double) :: limits(2), infinity
    real(c_double), allocatable :: places(:)
    infinity = ieee_value(0.0_c_double, ieee_positive_inf)
    checks = usual_calls()
    if (present(calls)) checks = calls
    limits = [-infinity, infinity]
    if (present(low)) limits(1) = as_real(low)
    if (present(high)) limits(2) = as_real(high)
    where (abs(limits) == huge(limits)) limits = sign(infinity, limits)
    allocate (places(0))
    if (present(breaks)) places = breaks
    users%f => pdf
    made%status = lanerng_density_create_with_calls(c_funloc(call_density), c_loc(users), limits(1), limits(2), &
                                                    places, size(places, kind=c_size_t), checks, made%handle)
    call keep(self, made, stat)
  end subroutine

  !> Straight lines between the points.
  subroutine from_points(self, x, y, stat)
    class(lanerng_density), intent(inout) :: self
    real(real64), intent(in) :: x(:), y(:)
    integer, intent(out), optional :: stat
    type(request) :: made
    call start_request(made, 'density', 2)
    call append(made, x)
    call append(made, y)
    call finish(made)
    call keep(self, made, stat)
  end subroutine

  subroutine load(self, text, stat)
    class(lanerng_density), intent(inout) :: self
    character(*), intent(in) :: text
    integer, intent(out), optional :: stat
    type(request) :: made
    made%status = lanerng_density_load(text // c_null_char, made%handle)
    call keep(self, made, stat)
  end subroutine

  subroutine save(self, text, stat)
    class(lanerng_density), intent(in) :: self
    character(:), allocatable, intent(inout) :: text
    integer, intent(out), optional :: stat
    type(request) :: own
    type(c_ptr) :: saved
    call lend_density(own, self)
    if (own%status == 0) own%status = lanerng_density_save(own%handle, saved)
    if (own%status == 0) call copy_text(saved, text)
    call release(own, stat)
  end subroutine

  function error(self) result(largest)
    class(lanerng_density), intent(in) :: self
    real(real64) :: largest
    type(request) :: own
    call lend_density(own, self)
    if (own%status == 0) own%status = lanerng_density_error(own%handle, largest)
    call release(own)
  end function

  subroutine quantile_of_many(self, u, x, stat)
    class(lanerng_density), intent(in) :: self
    real(real64), intent(in) :: u(:)
    real(real64), intent(inout) :: x(:)
    integer, intent(out), optional :: stat
    type(request) :: own
    call lend_density(own, self)
    if (size(u) /= size(x)) own%status = refuse('u and x must have the same size' // c_null_char)
    if (own%status == 0) own%status = lanerng_density_quantile(own%handle, u, x, size(u, kind=c_size_t))
    call release(own, stat)
  end subroutine

  subroutine quantile_of_one(self, u, x, stat)
    class(lanerng_density), intent(in) :: self
    real(real64), intent(in) :: u
    real(real64), intent(inout) :: x
    integer, intent(out), optional :: stat
    real(real64) :: found(1)
    found = x
    call quantile_of_many(self, [u], found, stat)
    x = found(1)
  end subroutine

end module

  ! The check of the Fortran tests. Each includes it among its own procedures.
  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (.not. holds) then
      print *, 'wrong: ', what
      error stop 1
    end if
  end subroutine

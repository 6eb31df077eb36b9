* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME plant
OBJSENSE
 MAX
ROWS
 N  o
 G  r_l_st_
 L  r_u_st_
 L  c_u_bounds_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     x(2nd) o 2
     x(2nd) r_l_st_ 1
     x(2nd) r_u_st_ 1
     x(lot_1) o 3
     x(lot_1) r_l_st_ 1
     x(lot_1) r_u_st_ 1
     gen o 1
     gen c_u_bounds_ 1
     end o 1
     end c_u_bounds_ -1
     ONE_VAR_CONSTANT o 5
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS r_l_st_ 2
     RHS r_u_st_ 5
     RHS c_u_bounds_ 4
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LO BOUND x(2nd) 0
 UP BOUND x(2nd) 4
 LO BOUND x(lot_1) 0
 UP BOUND x(lot_1) 4
 FR BOUND gen
 MI BOUND end
 UP BOUND end -1
ENDATA

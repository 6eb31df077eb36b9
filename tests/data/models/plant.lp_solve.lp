/* plant */

/* Objective function */
min: +3 x +2 y -z +w -5;

/* Constraints */
band: +5 >= +x +y >= 2;
cap: +2 x -w <= 7;
link: +y -z = 1.5;
void: 0 x >= -1;

/* Variable bounds */
y <= 4;
z >= -Inf;
-Inf <= w <= -1;

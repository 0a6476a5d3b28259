x,y
101
x*y^5-x^2,
x*y^2-y

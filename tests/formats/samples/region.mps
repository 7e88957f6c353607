* Crème and sugar
NAME          BLEND
ROWS
 N  cost
 L  cap
 G  need
 E  mix
COLUMNS
    x         cost      1              cap       1
    x         mix       1
    y         cap       2.5            need      1
    z         need      -0.25          mix       -1
RHS
    rhs       cap       10             need      1.5
RANGES
    rng       cap       4
BOUNDS
 UP bnd       x         4
 LO bnd       y         -1
 FR bnd       z
ENDATA

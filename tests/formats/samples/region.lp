\ Crème and sugar
Minimize
 cost: x
Subject To
 cap: 6 <= x + 2.5 y <= 10
 need: y - 0.25 z >= 1.5
 mix: x - z = 0
Bounds
 x <= 4
 y >= -1
 z free
End

"""Print the rank of the Picard group of the moduli space of K3 surfaces of degree 2d <= 1000.

Bergeron, Li, Millson and Moeglin have shown that special divisors span this group over Q.
"""

from sage_jacobi import SpecialPicardGroup


def picard_group(degree: int) -> SpecialPicardGroup:
    return SpecialPicardGroup(f"U + U + E8(-1) + E8(-1) + ({-degree})")


print("degree  rank")
for degree in range(2, 1001, 2):
    print(f"{degree:6}  {picard_group(degree).rank()!s:>4}")

print("\nThe Hodge class in terms of the first special divisors")
for degree in range(2, 9, 2):
    print(f"{degree:6}  lambda = {picard_group(degree).hodge_class().reduced()}")

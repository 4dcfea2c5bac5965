"""Richard's curve: from slope k to slope k_post, through a knee of height r0 and sharpness n."""

from femjoint import InputError, Law
from femjoint.extend import Ratio, Slope, Stiffness, Strength


class Richard(Law):
    k: Stiffness
    k_post: Slope
    r0: Strength
    n: Ratio

    def check(self):
        if self.k_post >= self.k:
            raise InputError("k_post must be less than k")

    def force_at(self, slip):
        elastic = (self.k - self.k_post) * slip
        return elastic / (1 + (elastic / self.r0) ** self.n) ** (1 / self.n) + self.k_post * slip

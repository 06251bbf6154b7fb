"""python -m benchmarks.run [fleet] [daily] [corrections] [years] [postgres] [large] [aggregator] [market]"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import cluster, fleet, shapes, years

_AGAINST_THE_FLEET = {
    "daily": fleet.daily,
    "corrections": fleet.corrections,
    "years": years.years,
    "postgres": cluster.cluster,
    "large": shapes.large,
}
_ALONE = {"aggregator": shapes.aggregator, "market": shapes.market}


def main(parts: list[str], scratch: Path) -> None:
    os.environ |= {"KOMACHO_CACHE": str(scratch / "cache"), "KOMACHO_KEY": str(scratch / "key.pem")}
    # As an install does.
    packages = [Path(__file__).parents[1] / name for name in ("komacho", "adapters", "projections", "domain")]
    subprocess.run([sys.executable, "-m", "compileall", "-q", *packages], check=True)
    if set(parts) - set(_ALONE):
        year = fleet.monthly(scratch)
        for name in (name for name in parts if name in _AGAINST_THE_FLEET):
            _AGAINST_THE_FLEET[name](scratch, year)
    for name in (name for name in parts if name in _ALONE):
        _ALONE[name](scratch)


if __name__ == "__main__":
    asked = sys.argv[1:] or [*_AGAINST_THE_FLEET, *_ALONE]
    if set(asked) - {"fleet", *_AGAINST_THE_FLEET, *_ALONE}:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        main(asked, Path(folder))

"""What the notebooks share: a way to call spnsim, and the look of plots."""

import io
import os
import subprocess

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import Image, display
from PIL import Image as Pillow

# The palette of Okabe and Ito, as in spnsim's own plots.
BLUE, ORANGE, GREEN = "#0072b2", "#e69f00", "#009e73"
VERMILLION, SKY, PURPLE = "#d55e00", "#56b4e9", "#cc79a7"
YELLOW, PALE, INK = "#f0e442", "#d1d5da", "#1f2328"

SCENARIOS = ["DD", "SD", "DS", "SS"]


def spnsim(*args: object, stdin: str = "") -> pd.DataFrame:
    """Run $SPNSIM, or else the spnsim on PATH, and read the CSV it prints."""
    command = [os.environ.get("SPNSIM", "spnsim"), *map(str, args)]
    done = subprocess.run(
        [*command, "--format", "csv", "--quiet"],
        input=stdin, capture_output=True, text=True, check=False,
    )
    if done.returncode != 0:
        raise RuntimeError(done.stderr)
    return pd.read_csv(
        io.StringIO(done.stdout),
        dtype={"digest": str}, float_precision="round_trip",
    )


def set_style() -> None:
    """Make plots plain."""
    plt.rcParams.update({
        "figure.dpi": 100,
        "figure.constrained_layout.use": True,
        "font.size": 9.5,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titleweight": "bold",
        "axes.titlesize": 10.5,
        "legend.frameon": False,
    })


def show(figure: plt.Figure) -> None:
    """Display a figure with a palette, which keeps the notebook small."""
    whole, small = io.BytesIO(), io.BytesIO()
    figure.savefig(whole, format="png", bbox_inches="tight")
    plt.close(figure)
    picture = Pillow.open(whole).convert("RGB")
    picture.quantize(128, Pillow.MAXCOVERAGE).save(small, "png", optimize=True)
    display(Image(small.getvalue()))

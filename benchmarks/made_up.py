"""Seeded, made-up input for the benchmarks."""

from pathlib import Path

import numpy as np


def curves(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Five-point curves: water contents in percent and dry densities in kg/m³."""
    random = np.random.default_rng(1)
    omc = random.uniform(9, 22, (count, 1))
    mdd = 2700 / (1 + omc / 100 * 2.7 / 0.78)
    w = omc + np.array([-4, -2, 0, 2, 4]) + random.normal(0, 0.3, (count, 5))
    return w.round(1), (mdd - 7 * (w - omc) ** 2 + random.normal(0, 3, (count, 5))).round()


def write_curves(path: Path, count: int) -> Path:
    w, dry = curves(count)
    rows = (f"C{i},{a},{b / 1000}\n" for i in range(count) for a, b in zip(w[i], dry[i], strict=True))
    path.write_text("test,water content (%),dry density (Mg/m3)\n" + "".join(rows))
    return path


def write_log(path: Path, count: int) -> Path:
    """Gauge tests in lots of ten, against the curve "Clay" of examples/job."""
    random = np.random.default_rng(2)
    dry, w = random.normal(1790, 25, count), random.normal(14, 0.9, count)
    days = np.datetime64("2026-01-01") + np.arange(count) * 300 // count
    rows = (f"T{i},L{i // 10},Clay,{days[i]},{dry[i] * (1 + w[i] / 100):.0f},{w[i]:.1f}\n" for i in range(count))
    path.write_text("test,lot,proctor,date,bulk density (kg/m3),water content (%)\n" + "".join(rows))
    return path


def write_lot(path: Path, lot: str, count: int) -> Path:
    """Gauge tests in one lot, in lifts of 50. One in ten fails, and every other failure has a passing retest."""
    random = np.random.default_rng(3)
    rows = ["test,lot,proctor,date,lift,location,retest of,bulk density (kg/m3),water content (%)"]
    for i in range(count):
        is_retest = i % 20 == 4
        place = i - is_retest
        dry = 1680 if i % 10 == 3 else random.normal(1830, 10)
        day = np.datetime64("2026-01-01") + i * 300 // count
        about = f"{lot}{i},{lot},Clay,{day},{place // 50 + 1},Ch {place + 100},{f'{lot}{place}' if is_retest else ''}"
        rows.append(f"{about},{dry * 1.14:.0f},14")
    path.write_text("\n".join(rows) + "\n")
    return path

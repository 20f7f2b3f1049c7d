"""Flexural resistance of a concrete section, by strain compatibility with a stress block (LRFD 5.6.2, 5.6.3)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fieldtest.arrays import Array
from fieldtest.job.bridge.rating_options import Prestress
from fieldtest.rating.capacity.bars import BarLayers
from fieldtest.rating.capacity.section import CompressionFace
from fieldtest.rating.capacity.strands import StrandRows
from fieldtest.rating.equation import Value
from fieldtest.rating.roots import where_it_runs_out
from fieldtest.units import KSI

CRUSHING_STRAIN = 0.003
YIELD_RATIO = {"low_relaxation": 0.90, "stress_relieved": 0.85}


@dataclass(frozen=True, eq=False)
class Flexure:
    """At each station. Depths are from the compression face; the steel is that on the tension half."""

    moment: Array
    neutral_axis: Array
    block: Array
    fc: Value
    tension_strain: Array
    bar_area: Array
    bar_force: Array
    strand_area: Array
    strand_force: Array
    effective_depth: Array
    shear_depth: Array
    developed_stress: Array
    """Each strand row's stress if it were fully developed."""

    def phi(self, reinforced: float, prestressed: float, compression: float) -> Array:
        """From compression-controlled at a strain of 0.002 to tension-controlled at 0.005 (LRFD 5.5.4.2)."""
        ductile = np.where(self.strand_area > 0, prestressed, reinforced)
        brittle = np.minimum(compression, ductile)
        return brittle + (ductile - brittle) * np.clip((self.tension_strain - 0.002) / 0.003, 0, 1)


def beta1(fc: Value) -> Value:
    return np.clip(0.85 - 0.05 * (fc / KSI - 4), 0.65, 0.85)


def strand_stress(strain: Array, modulus: Array, fpu: Array, yield_ratio: float | Array) -> Array:
    """The power formula (Devalapura and Tadros, 1992)."""
    elastic = modulus * strain
    softening = (1 + np.abs(elastic / (1.043 * yield_ratio * fpu)) ** 7.36) ** (1 / 7.36)
    return np.minimum(elastic * (0.031 + 0.969 / softening), fpu)


def sagging_resistance(top: CompressionFace, bars: BarLayers, strands: StrandRows, options: Prestress) -> Flexure:
    return _resistance(top, bars, top.sections.depth - bars.height, strands, options)


def hogging_resistance(soffit: CompressionFace, bars: BarLayers) -> Flexure:
    """Strands end at the pier, so the bars alone resist."""
    no_strands = StrandRows(*np.zeros((10, 0, bars.area.shape[1])))
    return _resistance(soffit, bars, bars.height, no_strands, Prestress())


def _resistance(
    block: CompressionFace, bars: BarLayers, bar_depth: Array, strands: StrandRows, options: Prestress
) -> Flexure:
    by_code, yield_ratio = options.strand_stress == "code", YIELD_RATIO[options.strand]
    h, ratio = block.sections.depth, beta1(block.fc)
    strand_depth = h - strands.height
    tension_bars, tension_strands = bars.area * (bar_depth > h / 2), strands.area * (strand_depth > h / 2)
    dp = _weighted_depth(tension_strands, strand_depth, h)
    use_code = by_code & (strand_depth > h / 2) & (strands.effective >= 0.5 * strands.fpu)

    def bar_forces(c: Array) -> Array:
        return bars.area * np.clip(bars.modulus * CRUSHING_STRAIN * (bar_depth / c - 1), -bars.fy, bars.fy)

    def developed_stress(c: Array) -> Array:
        strain = strands.effective / strands.modulus + CRUSHING_STRAIN * (strand_depth / c - 1)
        approximate = strands.fpu * (1 - 2 * (1.04 - yield_ratio) * c / dp)  # LRFD 5.6.3.1.1
        return np.where(use_code, approximate, strand_stress(strain, strands.modulus, strands.fpu, yield_ratio))

    def neutral_axis(stress: Callable[[Array], Array]) -> Array:
        def tension_left(c: Array) -> Array:
            return bar_forces(c).sum(axis=0) + (strands.area * stress(c)).sum(axis=0) - block.force(ratio * c)

        return where_it_runs_out(tension_left, np.zeros_like(dp), h / ratio, 1e-11)

    fully_developed = neutral_axis(developed_stress)
    fps = developed_stress(fully_developed)
    # Where bond limits a row, the others reach a little more than fps; that gain is not counted.
    anchored = strands.anchored_stress(fps)
    c = neutral_axis(lambda _: anchored) if strands.area.size else fully_developed
    in_bars, in_strands = bar_forces(c), strands.area * anchored
    moment = (in_bars * bar_depth).sum(axis=0) + (in_strands * strand_depth).sum(axis=0) - block.moment(ratio * c)

    depths = np.vstack([np.broadcast_to(bar_depth, bars.area.shape), strand_depth])
    yielding = np.vstack([tension_bars * bars.fy, tension_strands * anchored])
    de = _weighted_depth(yielding, depths, 0.8 * h)
    deepest = np.max(depths * (np.vstack([bars.area, in_strands]) > 0), axis=0, initial=0)
    return Flexure(
        moment=moment.clip(0),
        neutral_axis=c,
        block=ratio * c,
        fc=block.fc,
        tension_strain=CRUSHING_STRAIN * (deepest / c - 1),
        bar_area=tension_bars.sum(axis=0),
        bar_force=(tension_bars * bars.fy).sum(axis=0),
        strand_area=tension_strands.sum(axis=0),
        strand_force=(tension_strands * anchored).sum(axis=0),
        effective_depth=de,
        shear_depth=np.maximum(np.maximum(de - ratio * fully_developed / 2, 0.9 * de), 0.72 * h),  # LRFD 5.7.2.8
        developed_stress=fps,
    )


def _weighted_depth(weights: Array, depths: Array, otherwise: Value) -> Array:
    total = weights.sum(axis=0)
    return np.divide((weights * depths).sum(axis=0), total, out=np.full(total.shape, otherwise), where=total > 0)

"""Make the wind climatology and the list of inland places in shipmodel/operation.

apt-get install ferret-datasets
python scripts/pack_sea_data.py [/usr/share/ferret-vis/data]
"""

import sys
import textwrap
from pathlib import Path

import numpy as np
from scipy.io import netcdf_file
from scipy.spatial import KDTree
from searoute.data.marnet_dict import node_list

from shipmodel.operation.climate import CELL_DEG, STEP_M_S
from shipmodel.operation.ports import listed_ports

TARGET = Path(__file__).parent.parent / "shipmodel" / "operation"
INLAND_FROM_NM = 25


def filled(field):
    """Empty cells take the mean of their neighbours, ring by ring."""
    field = field.copy()
    while (empty := np.isnan(field)).any():
        padded = np.pad(field, ((0, 0), (1, 1), (0, 0)), constant_values=np.nan)
        around = np.array(
            [padded[:, :-2], padded[:, 2:], np.roll(field, 1, axis=2), np.roll(field, -1, axis=2)]
        )
        count = np.isfinite(around).sum(axis=0)
        field[empty] = (np.nansum(around, axis=0) / np.where(count, count, np.nan))[empty]
    return field


def pack_wind(folder):
    """Speed, eastward and northward wind; by month; from the south pole and the date line."""
    data = netcdf_file(folder / "coads_climatology.cdf", mmap=False).variables
    fields = np.array([data[name][:] for name in ("WSPD", "UWND", "VWND")], float)
    fields[:, (np.abs(fields) > 100).any(axis=0)] = np.nan
    assert np.array_equal(data["COADSY"][:], np.arange(-89, 90, CELL_DEG))
    fields = fields[..., np.argsort((data["COADSX"][:] + 180) % 360)]
    steps = np.round(np.array([*map(filled, fields)]) / STEP_M_S)
    assert np.abs(steps).max() < 128
    np.savez_compressed(TARGET / "usual_wind.npz", wind=steps.astype(np.int8))


def vectors_nm(lat, lon):
    lat, lon = np.radians(lat), np.radians(lon)
    return 3440 * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )


def list_inland_places(folder):
    relief = netcdf_file(folder / "etopo5.cdf", mmap=False).variables["ROSE"][:]
    rows, columns = np.nonzero(relief < 0)
    lane_lon, lane_lat = np.array([*node_list]).T
    water = np.vstack([vectors_nm(rows / 12 - 90, columns / 12), vectors_nm(lane_lat, lane_lon)])
    ports = listed_ports()
    places = vectors_nm([port.lat for port in ports], [port.lon for port in ports])
    gaps_nm = KDTree(water, balanced_tree=False).query(places)[0]
    codes = {port.code for port, nm in zip(ports, gaps_nm, strict=True) if nm > INLAND_FROM_NM}
    heading = f"# Listed over {INLAND_FROM_NM} nm from the sea and its lanes. Made by scripts/pack_sea_data.py."
    lines = [heading, *textwrap.wrap(" ".join(sorted(codes)), 100), ""]
    (TARGET / "inland_places.txt").write_text("\n".join(lines))


if __name__ == "__main__":
    source = Path(sys.argv[1] if len(sys.argv) > 1 else "/usr/share/ferret-vis/data")
    pack_wind(source)
    list_inland_places(source)

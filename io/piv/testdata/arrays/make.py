"""How the files beside this were made, by NumPy, SciPy, netCDF4 and h5py: python3 make.py

Each holds u = 100 t + x + 10 y + 0.5 and v = -u, at x = 1, 2, 3, y = 5, 6, 7 and t = 0, 0.5.
The grid is square, so that only a file's labels or its program's habits tell x from y.
MATLAB itself wrote none of them; version 7.3 is laid out as its documentation says.
"""
import gzip
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import scipy.io

x, y, t = np.array([1.0, 2, 3]), np.array([5.0, 6, 7]), np.array([0, 0.5])
T, Y, X = np.meshgrid(t, y, x, indexing="ij")
u = 100 * T + X + 10 * Y + 0.5


def cells(frames: list[np.ndarray], shape: tuple[int, int]) -> np.ndarray:
    array = np.empty(len(frames), dtype=object)
    for i, frame in enumerate(frames):
        array[i] = frame
    return array.reshape(shape)


def matlab73(name: str, variables: dict[str, np.ndarray]) -> None:
    with h5py.File(name, "w", userblock_size=512, libver="latest") as f:
        references = f.create_group("#refs#")

        def put(group: h5py.Group, key: str, value: np.ndarray) -> h5py.Dataset:
            value, kind = np.atleast_2d(value), "double"
            if value.dtype == object:
                stored = [put(references, f"r{len(references)}", cell).ref for cell in value.T.flat]
                dataset, kind = group.create_dataset(key, data=np.reshape(stored, value.T.shape), dtype=h5py.ref_dtype), "cell"
            elif value.size == 0:
                dataset = group.create_dataset(key, data=np.zeros(2, "u8"))
                dataset.attrs["MATLAB_empty"] = np.uint8(1)
            else:
                dataset = group.create_dataset(key, data=value.T.astype(float))
            dataset.attrs["MATLAB_class"] = np.bytes_(kind)
            return dataset

        for key, value in variables.items():
            put(f, key, value)
    with open(name, "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


np.savez("plain.npz", x=x, y=y, t=t, u=u, v=-u)
np.savez_compressed("fortran.npz", X=X[0], Y=Y[0], time=t, U=np.asfortranarray(u), V=(-u).astype(">f4"), note=np.array([{}]))
np.savez("stacked.npz", x=x, y=y, t=np.datetime64("2026-02-01") + np.array([0, 500], "m8[ms]"), velocity=np.stack([u, -u], -1))
np.savez("listed.npz", t=t, points=np.stack([X[0].ravel(), Y[0].ravel()], -1), u=u.reshape(2, 9), v=-u.reshape(2, 9))
table = np.stack([a.ravel() for a in (T, X, Y, u, -u)], -1)
np.save("table.npy", table)

last = u.transpose(1, 2, 0)
scipy.io.savemat("plain.mat", dict(x=x, y=y, t=t, u=last, v=-last, z=1j))
scipy.io.savemat("structure.mat", dict(piv=dict(X=1000 * X[0], Y=1000 * Y[0], unitX="mm", unitY="mm", t=t, U=last, V=-last)))
scipy.io.savemat("table.mat", dict(data=table), do_compression=True)
frames = np.array([(x[None], y[None], a.T, -a.T) for a in u], dtype=[(name, object) for name in ("x", "y", "vx", "vy")])
frames["x"][:], frames["y"][:] = [X[0].T] * 2, [Y[0].T] * 2
scipy.io.savemat("structures.mat", dict(v=frames))
matlab73("plain73.mat", dict(x=x, y=y, t=t, u=last, v=-last))

# A session of PIVlab's: in pixels, with y turned up, the second frame validated, and a mean at the end.
none, ones = np.zeros((0, 0)), np.ones((3, 3))
px, py, du = 2 * (X[0] + 4), 100 - 2 * Y[0, ::-1], u[:, ::-1] / 4
columns = [[px, py, du[0], du[0], ones, none, none, none, none], [px, py, ones, ones, 2 * ones, none, du[1], du[1], ones]]
columns.append([px, py, ones, ones, ones, none, none, none, none])
session = dict(resultslist=cells(sum(columns, []), (3, 9)).T, calxy=0.5, calu=4.0, calv=-4.0, offset_x_true=4.0,
               size_of_the_image=np.array([100, 200]), ismean=np.array([0, 0, 1]))
scipy.io.savemat("session.mat", dict(pivlab_data=session))
matlab73("session73.mat", session)

for kind in ("NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"):
    with netCDF4.Dataset(kind.lower() + ".nc", "w", format=kind) as f:
        for name, values, unit, axis in (("when", 1000 * t, "milliseconds since 2026-2-1", "T"),
                                         ("along", 100 * x, "centimeters", "X"), ("across", y, "m", "Y")):
            f.createDimension(name, None if axis == "T" else 3)
            f.createVariable(name, "f4", (name,))[:] = values
            f[name].units, f[name].axis = unit, axis
        for name, values, standard in (("east", u, "x_wind"), ("north", -u, "y_wind")):
            f.createVariable(name, "i2", ("when", "along", "across"), fill_value=-1)
            f[name].setncatts(dict(units="m s**-1", standard_name=standard, scale_factor=0.5))
            f[name][:] = values.transpose(0, 2, 1)

with h5py.File("groups.h5", "w", libver="latest") as f:
    f["run/x"], f["run/y"] = X[0], Y[0]
    for number, frame, time in zip((9, 10), u, t):
        f[f"run/frame{number}/u"], f[f"run/frame{number}/v"] = frame, -frame
        f[f"run/frame{number}"].attrs["time"] = time
Path("groups.h5.gz").write_bytes(gzip.compress(Path("groups.h5").read_bytes(), mtime=0))
Path("groups.h5").unlink()

for name, mask in (("masked.h5", X[0] + Y[0] == 6), ("kept.h5", (X[0] + Y[0] != 6).astype("u1"))):
    with h5py.File(name, "w", libver="latest") as f:
        f.update(x=X[0], y=Y[0], t=t, u=u, v=-u, mask=mask)

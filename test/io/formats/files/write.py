"""Writes the files in this folder, with pyarrow and Polars: other writers' compression, views and encodings."""
import datetime
import pathlib

import polars
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet

here = pathlib.Path(__file__).parent
rows = range(300)
table = pa.table({
    "n": pa.array([None if i % 7 == 0 else i % 10 for i in rows], pa.int32()),
    "x": [i / 4 for i in rows],
    "s": [None if i % 5 == 0 else "long é text " * (i % 3) for i in rows],
    "c": pa.array(["abc"[i % 3] for i in rows]).dictionary_encode(),
})
for codec in ["lz4", "zstd"]:
    pa.feather.write_feather(table, here / f"pyarrow-{codec}.arrow", compression=codec, chunksize=200)
    polars.from_arrow(table).write_ipc(here / f"polars-{codec}.arrow", compression=codec)

kind = pa.dictionary(pa.int8(), pa.string())
options = pa.ipc.IpcWriteOptions(emit_dictionary_deltas=True)
with pa.ipc.new_stream(str(here / "pyarrow-dictionaries.arrows"), pa.schema({"c": kind}), options=options) as stream:
    for keys, values in [([0, 1], "ab"), ([2, 0], "abc"), ([0, 0], "z")]:
        stream.write(pa.record_batch({"c": pa.DictionaryArray.from_arrays(pa.array(keys, pa.int8()), list(values))}))

times = [datetime.datetime(2020, 1, 1) + datetime.timedelta(hours=i) for i in rows]
pa.parquet.write_table(
    table.append_column("t", pa.array(times)), here / "pyarrow-encodings.parquet", row_group_size=200,
    data_page_version="2.0", data_page_size=256, write_batch_size=50, write_page_checksum=True, use_dictionary=["c"],
    column_encoding={"n": "DELTA_BINARY_PACKED", "x": "BYTE_STREAM_SPLIT", "s": "DELTA_BYTE_ARRAY"},
    use_deprecated_int96_timestamps=True,
)

lists = [None if i % 11 == 0 else [None if (i + k) % 5 == 0 else i + k for k in range(i % 4)] for i in rows]
nested = pa.table({
    "l": pa.array(lists, pa.list_(pa.int32())),
    "flags": [[k % 2 == 0 for k in range(i % 3)] for i in rows],
    "m": pa.array([[(f"k{k}", i / 2) for k in range(i % 3)] for i in rows], pa.map_(pa.string(), pa.float64())),
    "s": [None if i % 2 else {"wait": datetime.timedelta(seconds=i), "bytes": b"text"} for i in rows],
    "local": pa.array(times, pa.timestamp("ms")),
    "day": [time.date() for time in times],
    "zoned": pa.array([[time] for time in times], pa.list_(pa.timestamp("ms", "Asia/Tokyo"))),
})
for version in ["1.0", "2.0"]:
    pa.parquet.write_table(
        nested, here / f"pyarrow-nested-{version[0]}.parquet", row_group_size=200, data_page_version=version,
        data_page_size=256, write_batch_size=50, compression="zstd" if version == "2.0" else "none",
    )
tensors = pa.fixed_shape_tensor(pa.int16(), [2, 3], dim_names=["y", "x"], permutation=[1, 0])
cells = pa.array([[6 * i + k for k in range(6)] for i in rows], tensors.storage_type)
# These views overlap, and run backwards.
views = pa.ListViewArray.from_arrays([2 - i % 3 for i in rows], [i % 3 + 1 for i in rows], ["a", "b", "c"])
nested = nested.append_column("image", pa.ExtensionArray.from_storage(tensors, cells)).append_column("views", views)
pa.feather.write_feather(nested, here / "pyarrow-nested.arrow", compression="zstd", chunksize=200)

ids = [2**53 + 2 * i + 1 for i in rows]
pa.parquet.write_table(
    pa.table({"id": ids, "gaps": ids[:-1] + [None], "small": list(rows)}), here / "pyarrow-no-statistics.parquet",
    write_statistics=False, row_group_size=200, compression="zstd",
)

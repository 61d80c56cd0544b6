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

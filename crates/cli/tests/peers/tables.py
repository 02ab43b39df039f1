"""Writes tables with pyarrow, has `tersa dedup` clean each, and reads them back."""

import datetime
import decimal
import subprocess

import pyarrow
import pyarrow.feather
import pyarrow.parquet

NOTICE = "Tous droits réservés, aujourd'hui comme demain"
ROWS = 3_000


def table(is_clean):
    """Every row after the first repeats the notice, and every seventh is nothing else."""
    rows = []
    for row in range(ROWS):
        notice = "" if is_clean and row > 1 else NOTICE
        if row % 7 == 6 and is_clean:
            continue
        # No two rows have the same bytes on both sides of the notice, so no longer passage repeats.
        own = "" if row % 7 == 6 else f"{row}"
        rows.append(
            {
                "text": None if row % 50 == 0 and own else own + notice + own[::-1],
                "when": datetime.datetime(2001, 2, 3) + datetime.timedelta(hours=row),
                "price": decimal.Decimal(row) / 4,
                "tags": [[NOTICE, None], [], None][row % 3],
                "meta": {"text": NOTICE, "ok": row % 2 == 0} if row % 5 else None,
                "kind": "abc"[row % 3],
            }
        )
    columns = pyarrow.Table.from_pylist(rows)
    columns = columns.set_column(5, "kind", columns["kind"].dictionary_encode())
    return columns.replace_schema_metadata({"licence": "none"})


def codecs(path):
    group = pyarrow.parquet.read_metadata(path).row_group(0)
    return [(group.column(n).compression, group.column(n).physical_type) for n in range(group.num_columns)]


def clean(name, *options):
    subprocess.run(
        ["tersa", "dedup", name, "-o", "clean", "--min-length", str(len(NOTICE.encode())), *options], check=True
    )
    return f"clean/{name}"


def check(name, read):
    before, after = read(name), read(clean(name, "--drop", "0.99"))
    assert after.schema.equals(before.schema, check_metadata=True), name
    assert after.drop_columns("text").to_pylist() == table(True).drop_columns("text").to_pylist(), name
    texts = after["text"].to_pylist()
    assert sum(NOTICE in (text or "") for text in texts) == 1, name
    assert [text is None for text in texts] == [text is None for text in table(True)["text"].to_pylist()], name
    assert read(clean(name)).drop_columns("text").equals(before.drop_columns("text")), name


for number, options in enumerate(
    [
        {"compression": "zstd", "row_group_size": 1_000},
        {"compression": {"text": "gzip"}, "use_dictionary": False, "data_page_version": "2.0", "data_page_size": 999},
        {"compression": "snappy", "use_deprecated_int96_timestamps": True, "write_page_index": True},
    ]
):
    name = f"{number}.parquet"
    pyarrow.parquet.write_table(table(False), name, **options)
    check(name, pyarrow.parquet.read_table)
    assert codecs(name) == codecs(f"clean/{name}")

for codec in ["uncompressed", "lz4", "zstd"]:
    pyarrow.feather.write_feather(table(False), f"{codec}.arrow", compression=codec, chunksize=700)
    check(f"{codec}.arrow", pyarrow.feather.read_table)

with pyarrow.ipc.new_stream("stream.arrow", table(False).schema) as writer:
    writer.write_table(table(False), max_chunksize=700)
check("stream.arrow", lambda path: pyarrow.ipc.open_stream(path).read_all())

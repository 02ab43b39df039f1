"""Whatever is passed, a call answers or raises a `tersa.Error`. A panic is no `Exception`, so it fails the test."""

import contextlib
import inspect
import typing

import numpy as np
import pyarrow as pa
import pytest
import tersa
from hypothesis import given
from hypothesis import strategies as st

pytestmark = pytest.mark.filterwarnings("ignore::tersa.InputWarning")

NUMBERS = [0, 1, 2, 3, -1, 255, 2**16, 2**31, 2**32 - 1, 2**32, 2**63 - 1, 2**63, 2**64, -(2**70), True, False]
FLOATS = [0.0, 0.5, -1.0, 1e300, float("inf"), float("nan")]
TEXTS = ["", "a", "ana", "ACGT", "a:2-1", "(", "\0", "\ud800", "é", "1K", "fm-small", "run-length", b"", b"\xff", b"a"]
BATCHES = [[], [[]], [""], ["a", "ana"], ["a", None], [1, 2], [[1], [2, 3]], [2**32 - 1], {"a": "ana"}, [("a", 1)]]
ARRAYS = [
    np.array(1),
    np.array(["a", ""]),
    np.array([0, 2**63], np.uint64),
    np.zeros((2, 0), int),
    np.zeros((0, 2), int),
    np.zeros((1, 1, 1), int),
    np.zeros(2, "S0"),
    np.array([0xD800], np.uint32).view("U1"),
    memoryview(b"abcd")[::2],
    pa.array(["a", None]),
    pa.array([[1, None], None]),
    pa.nulls(2),
    pa.table({}),
    pa.table({"text": [[1], [-1]]}),
]
values = st.sampled_from([None, object(), *NUMBERS, *FLOATS, *TEXTS, *BATCHES, *ARRAYS])
#: Without these, few calls would get past their first argument.
likely = st.sampled_from(["ana", ["ana", "b"], [1, 2], [[1, 2]], {"a": "banana"}, "a", 1, 2, True])


def subjects():
    documents = {"a": "banana", "b": "", "c": "ACGTNACGT"}
    index = tersa.Index.from_documents(documents, with_reverse=True, with_tree=True, segment_length=8)
    return {
        "index": index,
        "genome": tersa.Index.from_documents(documents, sequences=True),
        "empty": tersa.Index.from_documents({}),
        "tokens": tersa.TokenIndex.from_documents({"a": [1, 2, 1, 2], "b": []}),
        "analysis": index.analyze(),
    }


def calls():
    """Each public function that is given no path to write to, and so can be given anything."""
    for title, subject in subjects().items():
        for name, method in inspect.getmembers(subject, inspect.ismethod):
            if not name.startswith("_") and name not in ("save", "write_sam", "from_documents", "repeated_spans"):
                yield pytest.param(method, id=f"{title}.{name}")
    yield from [tersa.suffix_array, tersa.lcp_array, tersa.from_bytes]


def keywords_of(options, most):
    return st.dictionaries(st.sampled_from(sorted(options)), likely | values, max_size=most)


@pytest.mark.parametrize("call", list(calls()))
@given(data=st.data())
def test_no_argument_makes_a_query_panic(call, data):
    arguments, keywords = [], {}
    for name, parameter in inspect.signature(call).parameters.items():
        if parameter.kind == parameter.VAR_KEYWORD:
            keywords |= data.draw(keywords_of(tersa.SearchOptions.__annotations__, 3))
        elif parameter.default is parameter.empty:
            arguments.append(data.draw(likely | values))
        elif data.draw(st.booleans()):
            keywords[name] = data.draw(likely | values)
    try:
        repr(call(*arguments, **keywords))
    except tersa.Error:
        pass
    except ValueError as error:
        assert "truth value" in str(error), "only NumPy may object, to an array as a flag"


@pytest.mark.parametrize("build", [tersa.Index.from_documents, tersa.TokenIndex.from_documents])
@given(documents=likely | values, options=keywords_of([*typing.get_type_hints(tersa.IndexOptions), "field"], 2))
def test_no_argument_makes_a_build_panic(build, documents, options):
    with contextlib.suppress(tersa.Error):
        build(documents, **options).verify()


@given(st.data())
def test_damaged_bytes_are_refused_or_answer_without_a_panic(data):
    sound = subjects()["index"].to_bytes()
    damaged = bytearray(sound)
    damaged[data.draw(st.integers(0, len(sound) - 1))] ^= data.draw(st.integers(1, 255))
    with contextlib.suppress(tersa.Error):
        index = tersa.from_bytes(bytes(damaged))
        index.extract_many(index.locate_many(["a"]).document_id)
    with pytest.raises(tersa.FormatError):
        tersa.from_bytes(sound[: data.draw(st.integers(0, len(sound) - 1))])


def test_an_arrow_array_that_breaks_its_own_rules_is_refused():
    offsets = pa.py_buffer(np.array([0, 3, 1, 4], np.int32))
    backward = pa.Array.from_buffers(pa.binary(), 3, [None, offsets, pa.py_buffer(b"abcd")])
    beyond = pa.DictionaryArray.from_arrays(pa.array([5]), pa.array(["a"]), safe=False)
    for array in [backward, beyond]:
        with pytest.raises(tersa.Error):
            subjects()["index"].count_many(array)

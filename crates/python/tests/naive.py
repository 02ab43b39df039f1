"""The answers by plain scans, and the inputs to ask them of."""

import json
import random
from collections import Counter
from pathlib import Path

from hypothesis import strategies as st


def strings(alphabet, least=0, most=30):
    return st.lists(st.sampled_from(alphabet), min_size=least, max_size=most).map(bytes)


def collections(contents):
    """Dicts of documents, whose names are not in the order of the alphabet."""
    return st.lists(contents, max_size=6).map(lambda all: {f"d{9 - id}": one for id, one in enumerate(all)})


def starts(text, pattern):
    return [at for at in range(len(text) - len(pattern) + 1) if text[at : at + len(pattern)] == pattern]


def hits(documents, pattern):
    return [(name, at, at + len(pattern)) for name, text in documents.items() for at in starts(text, pattern)]


def count(documents, pattern):
    return len(hits(documents, pattern))


def reverse_complement(bases):
    return bases[::-1].translate(bytes.maketrans(b"ACGT", b"TGCA"))


def stretches(covered):
    """The runs of consecutive numbers in a set."""
    firsts = sorted(at for at in covered if at - 1 not in covered)
    return list(zip(firsts, sorted(at + 1 for at in covered if at + 1 not in covered), strict=True))


def overlap(documents, text, least):
    shared = [at for at in range(len(text) - least + 1) if count(documents, text[at : at + least])]
    return stretches({at + step for at in shared for step in range(least)})


def following(documents, context):
    """The symbols that follow `context`."""
    ends = [(documents[name], end) for name, _, end in hits(documents, context)]
    return Counter(text[end] for text, end in ends if end < len(text))


def longest_suffix(documents, context):
    lengths = range(1, len(context) + 1)
    return max((length for length in lengths if count(documents, context[len(context) - length :])), default=0)


def matching_statistics(documents, query):
    def longest(at):
        return max((end - at for end in range(at + 1, len(query) + 1) if count(documents, query[at:end])), default=0)

    return [longest(at) for at in range(len(query))]


def repeated_spans(documents, least, keep_first):
    windows = [
        (name, at, text[at : at + least]) for name, text in documents.items() for at in range(len(text) - least + 1)
    ]
    totals, seen = Counter(window for _, _, window in windows), set()
    covered = {name: set() for name in documents}
    for name, at, window in windows:
        if window in seen or (totals[window] > 1 and not keep_first):
            covered[name].update(range(at, at + least))
        seen.add(window)
    return [(name, *span) for name in documents for span in stretches(covered[name])]


def prose(records, seed=1):
    """Records of made-up words, in which some passages recur."""
    chance = random.Random(seed)
    words = ["".join(chance.choices("etaoinshré", k=chance.randint(2, 8))) for _ in range(2000)]
    passages = [" ".join(chance.choices(words, k=25)) for _ in range(20)]

    def text():
        return " ".join(chance.choices(words, k=chance.randint(0, 60)) + chance.sample(passages, chance.randint(0, 1)))

    return [{"id": f"r{seed}-{number}", "text": text()} for number in range(records)]


def jsonl(records):
    return "".join(json.dumps(record) + "\n" for record in records).encode()


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def contents(index):
    """The name and the content of each document, in order."""
    table = index.document_table()
    return list(zip(table.document, index.extract_many(table.document_id), strict=True))

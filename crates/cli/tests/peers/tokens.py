"""Trains a tokenizer on the text at argv[1], and writes what tokengrams says of the tokens of that text."""

import json
import random
import sys
from pathlib import Path

from tokengrams import InMemoryIndex
from tokenizers import Tokenizer, decoders, models, pre_tokenizers, trainers

text = Path(sys.argv[1]).read_text(encoding="latin-1")
# The first is long enough to be tokenized in blocks.
texts = [text[:300_000]] + [text[at : at + 3_000] for at in range(300_000, len(text), 3_000)]
tokenizer = Tokenizer(models.BPE())
tokenizer.pre_tokenizer = pre_tokenizers.ByteLevel(add_prefix_space=False)
tokenizer.decoder = decoders.ByteLevel()
tokenizer.train_from_iterator(texts, trainers.BpeTrainer(vocab_size=5_000, show_progress=False))
tokenizer.save("tokenizer.json")
Path("documents.jsonl").write_text("".join(json.dumps({"text": one}) + "\n" for one in texts))

separator = tokenizer.get_vocab_size()
documents = [tokenizer.encode(one).ids for one in texts]
index = InMemoryIndex([token for ids in documents for token in [*ids, separator]], vocab=separator + 1)
choice, answers = random.Random(1), []
for document in choice.choices(documents, k=2_000):
    start = choice.randrange(len(document))
    context = document[start : start + choice.choice([1, 2, 3, 5, 20])]
    if choice.random() < 0.2:
        context[-1] = choice.choice(document)
    counts = [[token, count] for token, count in enumerate(index.count_next(context)[:separator]) if count]
    answers.append([" ".join(map(str, context)), index.count(context), sorted(counts, key=lambda pair: -pair[1])])
print(json.dumps(answers))

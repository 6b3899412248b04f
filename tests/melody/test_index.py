import math
from collections import Counter

import numpy as np
import pytest

from livecoach.melody.search import Index, Melody


def test_an_index_of_several_batches_lists_each_terms_tunes_with_their_weights():
    dice = np.random.default_rng(1)
    melodies = [
        Melody(dice.integers(67, 72, size), dice.choice([1.0, 2.0], size)) for size in dice.integers(1, 12, 600)
    ]
    melodies.append(Melody(np.full(400, 69), np.ones(400)))  # its counts need more than a byte
    counts = [Counter(melody.terms().tolist()) for melody in melodies]
    index = Index.build(melodies)
    assert index.terms.tolist() == sorted(set().union(*counts))
    for term, start, end in zip(index.terms.tolist(), index.term_starts, index.term_starts[1:]):
        holders = [tune for tune, counted in enumerate(counts) if term in counted]
        weights = [(1 + 0.3 * math.log(counts[tune][term])) * math.log(602 / len(holders)) for tune in holders]
        assert index.postings[start:end].tolist() == holders
        assert index.weights[start:end].tolist() == pytest.approx(weights, rel=1e-3)

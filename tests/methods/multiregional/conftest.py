import numpy as np
import pytest
from scipy.sparse import csr_array

from popdash.methods.multiregional import GrowthMatrix


@pytest.fixture
def paper():
    """Muniz's Table 1: São Paulo and the rest of Brazil, in thousands."""
    flows = csr_array([[26528, 1775], [1345, 104580]])
    return GrowthMatrix.from_flows(["SP", "rest"], flows, [28303, 105925], [30783, 113308])


@pytest.fixture(scope="session")
def random_matrix():
    def build(size=12, seed=0, filled=0.4):
        rng = np.random.default_rng(seed)
        start = rng.lognormal(9, 1, size)
        flows = rng.random((size, size)) * (rng.random((size, size)) < filled) + np.roll(np.eye(size), 1, 1)
        flows *= (rng.uniform(0.02, 0.2, size) * start / flows.sum(axis=1))[:, None]
        end = start * rng.normal(1.04, 0.03, size) + flows.sum(axis=0) - flows.sum(axis=1)
        return GrowthMatrix.from_flows([f"{i:03d}" for i in range(size)], csr_array(flows), start, end)

    return build

"""Shares of the work."""

import pytest

from corepl.analysis.budget import OutOfWork, Work


def test_a_share_of_the_work_ends_its_block_and_leaves_the_rest():
    work = Work(100)
    with work.at_most(10):
        work.spend(11)
        pytest.fail("the block went on")
    assert (work.left, work.ran_out) == (89, True)
    with pytest.raises(OutOfWork):
        work.spend(90)

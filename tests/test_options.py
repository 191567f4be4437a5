import pytest

from pps import PpsError
from pps.options import BaseOptions, ReadOptions


def test_a_files_own_options_go_before_those_of_all():
    both = ReadOptions(unit="wan").over(ReadOptions(unit="persons", year=2020))
    assert both == ReadOptions(unit="wan", year=2020)


def test_a_stated_default_replaces_an_earlier_option_and_an_unstated_one_keeps_it():
    earlier = BaseOptions(pool=5, smooth=False)
    assert BaseOptions.stated(pool=1).over(earlier) == BaseOptions(pool=1, smooth=False)


def test_a_wrong_choice_names_the_right_ones():
    with pytest.raises(PpsError, match="auto, off"):
        BaseOptions.stated(smooth="no")

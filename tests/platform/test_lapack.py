import ctypes

import pytest

from tubescf import AnalysisError
from tubescf.solver.lapack import check_signature, integer_type

DOUBLE = "__pyx_t_5scipy_6linalg_13cython_lapack_d"


@pytest.mark.parametrize("integer", [ctypes.c_int32, ctypes.c_int64])
def test_the_width_of_lapacks_integers_is_measured(integer):
    @ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 3)
    def ilaver(*addresses):
        for address, number in zip(addresses, (3, 12, 0), strict=True):
            integer.from_address(address).value = number

    assert integer_type(ilaver) is integer


@pytest.mark.parametrize("integer", ["int", "int64_t", "__pyx_t_5scipy_6linalg_13cython_lapack_blas_int"])
def test_a_signature_may_have_any_of_scipys_integers_but_no_other_arguments(integer):
    dpotrf = f"void (char *, {integer} *, {DOUBLE} *, {integer} *, {integer} *)"
    check_signature(dpotrf, "cidii")
    for other in (dpotrf.replace(")", ", size_t)"), dpotrf.replace(DOUBLE, "float")):
        with pytest.raises(AnalysisError, match="cannot call safely"):
            check_signature(other, "cidii")

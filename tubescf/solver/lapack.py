"""The steps of block Cholesky, in place, by the LAPACK that SciPy ships.

SciPy's Python wrappers copy sub-matrices and hold the interpreter lock. Its public Cython entry points do
neither, so they are called through ctypes.
"""

import ctypes
import re
from collections.abc import Callable
from types import ModuleType

from scipy.linalg import cython_blas, cython_lapack

from tubescf.arrays import Floats
from tubescf.errors import AnalysisError

_name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
_address_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


# C types as SciPy's builds spell them, where Cython's typedefs are such as __pyx_t_5scipy_6linalg_11cython_blas_d.
_C_TYPES = {"c": "char", "i": r"(int|long|\w*int(32|64)(_t)?|\w*blas_int)", "d": r"(double|\w+_d)"}


def check_signature(signature: str, arguments: str) -> None:
    """Refuses a C signature that does not take pointers to `arguments`: c a character, i an integer, d a double."""
    pointers = ", ".join(rf"{_C_TYPES[letter]} \*" for letter in arguments)
    if not re.fullmatch(rf"void \({pointers}\)", signature):
        raise AnalysisError(
            f"This build of SciPy declares a LAPACK routine as {signature!r}, which tubescf cannot call safely. "
            "Install a standard build of SciPy."
        )


def integer_type(ilaver: Callable[..., None]) -> type[ctypes.c_int32] | type[ctypes.c_int64]:
    """The width of LAPACK's integers, which a typedef in the signature may hide.

    `ilaver` writes LAPACK's version into three of them. A narrow one leaves half of a wide buffer as it was.
    """
    version = [ctypes.c_uint64(2**64 - 1) for _ in range(3)]
    ilaver(*map(ctypes.byref, version))
    return ctypes.c_int64 if version[0].value < 2**32 else ctypes.c_int32


def _routine(module: ModuleType, name: str, arguments: str) -> Callable[..., None]:
    capsule = module.__pyx_capi__[name]
    signature = _name_of(capsule)
    check_signature(signature.decode(), arguments)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * len(arguments))(_address_of(capsule, signature))


_integer = integer_type(_routine(cython_lapack, "ilaver", "iii"))
_potrf = _routine(cython_lapack, "dpotrf", "cidii")
_trsm = _routine(cython_blas, "dtrsm", "cccciiddidi")
_syrk = _routine(cython_blas, "dsyrk", "cciiddiddi")
_gemm = _routine(cython_blas, "dgemm", "cciiiddididdi")
_ONE = ctypes.byref(ctypes.c_double(1))
_MINUS_ONE = ctypes.byref(ctypes.c_double(-1))


def _int(value: int) -> object:
    return ctypes.byref(_integer(value))


def _block(matrix: Floats) -> tuple[int, object]:
    """The address and the row stride of a block of a C-ordered matrix. LAPACK sees its transpose."""
    return matrix.ctypes.data, _int(max(matrix.strides[0] // matrix.itemsize, matrix.shape[1]))


def factorise(square: Floats) -> bool:
    """Overwrite the upper triangle with its Cholesky factor U. Returns False if it is not positive definite."""
    info = _integer()
    _potrf(b"L", _int(len(square)), *_block(square), ctypes.byref(info))
    return info.value == 0


def substitute(rows: Floats, vectors: Floats, transposed: bool) -> None:
    """Solve U x = b, or its transpose, in place. U is the leading square of `rows`."""
    count, width = vectors.shape
    _trsm(
        b"R", b"L", b"T" if transposed else b"N", b"N", _int(width), _int(count), _ONE, *_block(rows), *_block(vectors)
    )


def subtract_square(square: Floats, columns: Floats) -> None:
    """square -= columns.T @ columns, in its upper triangle."""
    _syrk(b"L", b"N", _int(len(square)), _int(len(columns)), _MINUS_ONE, *_block(columns), _ONE, *_block(square))


def subtract_product(block: Floats, left: Floats, right: Floats) -> None:
    """block -= left.T @ right"""
    sizes = _int(block.shape[1]), _int(block.shape[0]), _int(len(left))
    _gemm(b"N", b"T", *sizes, _MINUS_ONE, *_block(right), *_block(left), _ONE, *_block(block))

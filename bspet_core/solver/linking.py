"""Compiling helpers once, as part of the kernel that calls them.

Numba optimises each function together with all that it calls, and makes machine code of the lot. A helper five calls
deep would be compiled six times, and again for each literal number that it is given. So a helper is only translated,
for plain types, and its kernel does the rest.

A helper may not index a record's array from its end. Checking each index for that would take an eighth of the search.
"""

from types import SimpleNamespace
from typing import Any

from numba.core import ir, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.typed_passes import NoPythonSupportedFeatureValidation
from numba.core.types.containers import BaseTuple
from numba.core.types.misc import unliteral


class _Translation(JITCodeLibrary):
    """Code that is linked into others, and never run by itself."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(FunctionPass):
    _name = "bspet_unsigned_indices"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        for step, signature in list(state.calltypes.items()):
            is_indexing = isinstance(step, ir.SetItem) or (isinstance(step, ir.Expr) and step.op == "getitem")
            if is_indexing and isinstance(signature.args[0], types.NestedArray):
                array, index, *value = signature.args
                del state.calltypes[step]
                state.calltypes[step] = signature.replace(args=(array, _unsigned(index), *value))
        return True


def _unsigned(index: Any) -> Any:
    if isinstance(index, BaseTuple):
        return BaseTuple.from_types([_unsigned(part) for part in index])
    return types.uintp if isinstance(index, types.Integer) else index


class TranslateOnly(Compiler):
    def __init__(self, typing_context: Any, target_context: Any, _library: Any, *others: Any) -> None:
        super().__init__(typing_context, target_context, _Translation(target_context.codegen(), "helper"), *others)

    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_UnsignedIndices, NoPythonSupportedFeatureValidation)
        pipeline.finalize()
        return [pipeline]


def with_plain_types(helper: Any) -> Any:
    """Make `helper` take every whole number as 64 bits, and no literal as a type of its own."""
    resolve = helper.get_call_template
    helper.get_call_template = lambda arguments, keywords: resolve(tuple(map(_plain, arguments)), keywords)
    return helper


def _plain(kind: Any) -> Any:
    kind = unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) else kind

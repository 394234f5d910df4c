"""Compile hot loops with numba, and keep the machine code between runs."""

import logging
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.event import Listener, register
from numba.core.runtime import nrtdynmod, rtsys
from numba.core.serialize import dumps

from geometry._base.cache import cache_file, cache_folder, load, store
from geometry._base.fingerprint import code_digest, source_digest

# Everything but the assumptions that hide NaN and infinity, which the callers look for.
_OPTIONS: dict[str, Any] = {"fastmath": {"contract", "arcp", "nsz", "afn"}, "error_model": "numpy"}
_COMPILER = f"{sys.version} {numba.__version__} {np.__version__} {numba.config.BOUNDSCHECK} {source_digest(__name__)}"


class _ForLinking(JITCodeLibrary):
    """Code that only goes into its callers. numba would optimise and assemble it, with all that it calls, at each level
    of the calls. Here the entry at the top does that, once."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for kept, own in zip(self._shared_module.functions, self._final_module.functions, strict=True):
            if not own.is_declaration and own.linkage.name in ("external", "linkonce_odr"):
                kept.linkage, own.linkage = "linkonce_odr", "available_externally"
        super()._finalize_final_module()


class _InnerCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _ForLinking(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


_UNWRAPPED: dict[str, Any] = {
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_nrt": False,
    "pipeline_class": _InnerCompiler,
}


class _MachineCode(NullCache):
    """Takes the place of numba's cache, which trusts a damaged file and sees changes only in a function's own file."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    @cached_property
    def _version(self) -> str:
        """Found at the first call, when all that the function names has been defined."""
        return f"{_COMPILER} {code_digest(self._dispatcher)}"

    def _file(self, signature: Any, codegen: Any) -> Path | None:
        return cache_file(self._version, f"{code_digest(signature)} {codegen.magic_tuple()}")

    def load_overload(self, signature: Any, context: Any) -> Any:
        content = load(self._file(signature, context.codegen()))
        if content is None:
            return None
        try:
            bitcode, parts = pickle.loads(content)
        except (ImportError, AttributeError):  # It names a class that has moved since.
            return None
        rtsys.initialize(context)  # All that finished code needs. numba would load its whole compiler, for 0.5 s.
        compiled = CompileResult._rebuild(context, *parts)
        compiled.library._get_module_for_linking = cache(partial(llvm.parse_bitcode, bitcode))
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """The bitcode takes 0.2 s to read, and only a compiled caller needs it. So its names stand in for it."""
        if compiled.library.has_dynamic_globals:  # Those are addresses, which hold only in this process.
            return
        (name, kind, (machine_code, bitcode)), *rest = compiled._reduce()
        library = name, kind, (machine_code, _names_only(compiled.library._get_module_for_linking()))
        store(self._file(signature, compiled.codegen), dumps((bitcode, (library, *rest))))


def _names_only(module: Any) -> bytes:
    """The bitcode of a module that defines the same names, each as one byte."""
    defined = [each.name for each in (*module.functions, *module.global_variables) if not each.is_declaration]
    lines = (f'@"{name}" = global i8 0' for name in defined if not name.startswith("llvm."))
    return bytes(llvm.parse_assembly("\n".join(lines)).as_bitcode())


def _kept_runtime(context: Any) -> Any:
    """numba's reference counting, which it would compile anew in each process, for 0.15 s."""
    codegen = context.codegen()
    path = cache_file(_COMPILER, f"runtime {codegen.magic_tuple()}")
    if content := load(path):
        return codegen.unserialize_library(pickle.loads(content))
    module, library = nrtdynmod.create_nrt_module(context)
    library.enable_object_caching()
    library.add_ir_module(module)
    library.finalize()
    store(path, pickle.dumps(library.serialize_using_object_code()))
    return library


nrtdynmod.compile_nrt_functions = _kept_runtime


class _Notice(Listener):
    """Says once that compiling has begun. Loading from the cache raises no such event."""

    said = False

    def on_start(self, event: Any) -> None:
        if not self.said and event.data["dispatcher"].__module__.startswith(("dynamics.", "losses.")):
            self.said = True
            again = "later runs reuse it" if cache_folder() else "set GEARPAIR_CACHE to a writable folder to keep it"
            logging.getLogger("gearpair").warning(f"Compiling a part of the model, which takes up to 40 s; {again}.")

    def on_end(self, event: Any) -> None:
        pass


register("numba:compile", _Notice())


@contextmanager
def interruptible() -> Iterator[None]:
    """A Ctrl-C that lands while numba hands back an array comes out as a SystemError. Turn it back."""
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while cause and not isinstance(cause, KeyboardInterrupt):
            cause = cause.__cause__ or cause.__context__
        raise (cause or error) from None


def entry(function: Callable[..., Any], makes_arrays: bool = True) -> Any:
    """Compile a function that Python calls. Other threads go on while it runs."""
    dispatcher = numba.njit(_nrt=makes_arrays, nogil=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        dispatcher._cache = _MachineCode(dispatcher)
    return dispatcher


def lean_entry(function: Callable[..., Any]) -> Any:
    """Like `entry`, for a function that makes no arrays. It counts no references, so a call costs far less."""
    return entry(function, makes_arrays=False)


def machine_address(dispatcher: Any, arguments: tuple[Any, ...]) -> int:
    """Of an entry's code for these types, in numba's own calling convention. It holds only in this process."""
    if numba.config.DISABLE_JIT:
        return 0
    dispatcher.compile(arguments)
    compiled = dispatcher.overloads[arguments]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function that only compiled code calls, and that makes no arrays."""
    return numba.njit(forceinline=True, **_UNWRAPPED, **_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Like `inner`, for a function that returns a view. numba allows that only if it is pasted into its caller."""
    return numba.njit(inline="always", **_UNWRAPPED, **_OPTIONS)(function)


def shared(function: Callable[..., Any]) -> Any:
    """Like `inner`, for a function too large to copy into each of its callers."""
    return numba.njit(**_UNWRAPPED, **_OPTIONS)(function)

"""A program that optimises LLVM's IR from stdin, and writes an ELF object or IR to stdout.

It runs apart because LLVM's switches are global to a process, and would reach Numba.
"""

import sys

from llvmlite import binding

# They leave the source's order of work alone, and never turn a loop into a library's call.
_FEW_PASSES = (
    "sroa", "simplify_cfg", "always_inliner", "new_gvn", "jump_threading", "aggressive_dce",
    "loop_rotate", "simplify_cfg",
)  # fmt: skip


def main(triple: str, cpu: str, features: str, passes: str, output: str, *switches: str) -> None:
    for switch in switches:
        binding.set_option("dstr", switch)
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    machine = binding.Target.from_triple(triple).create_target_machine(
        cpu, features, opt=2, reloc="static", codemodel="small"
    )
    module = binding.parse_assembly(sys.stdin.read())
    module.triple, module.data_layout = triple, str(machine.target_data)
    module.verify()
    builder = binding.create_pass_builder(machine, binding.PipelineTuningOptions(speed_level=2))
    if passes == "all":
        manager = builder.getModulePassManager()
    else:
        manager = binding.create_new_module_pass_manager()
        for name in _FEW_PASSES:
            getattr(manager, f"add_{name}_pass")()
    manager.run(module, builder)
    sys.stdout.buffer.write(str(module).encode() if output == "ir" else machine.emit_object(module))


if __name__ == "__main__":
    main(*sys.argv[1:])

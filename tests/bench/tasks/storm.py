"""Times Storm in sound mode on MODEL PROPERTIES CONSTANTS: parsing, building and checking, but not start-up."""

import json
import sys
import time
from pathlib import Path

import stormpy


def run(model_file: str, properties_file: str, constants: str) -> dict:
    began = time.perf_counter()
    program = stormpy.parse_prism_program(model_file)
    properties = stormpy.parse_properties(
        Path(properties_file).read_text(), program
    )
    program, properties = stormpy.instantiate_constants(program, constants, properties)
    model = stormpy.build_model(program, properties)
    environment = stormpy.environments.sound()
    results = [stormpy.model_checking(model, it, environment=environment) for it in properties]
    start = model.initial_states[0]
    # A claim has no number; those in the benchmark are P>=1, so its truth stands in.
    values = [float(it.get_value(start) if hasattr(it, "get_value") else it[start]) for it in results]
    return {"seconds": time.perf_counter() - began, "values": values}


print(json.dumps([run(*sys.argv[1:]) for _ in range(3)]))

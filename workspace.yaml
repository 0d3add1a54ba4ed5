load_from:
  - python_module:
      module_name: fundperf_pipeline.defs.definitions
      location_name: fundperf

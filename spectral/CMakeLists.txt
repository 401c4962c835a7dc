windermere_layer(spectral)
target_compile_options(windermere_spectral PRIVATE $<$<CONFIG:Release>:-O1>) # its time is spent in Arb and the kernels
target_link_libraries(windermere_spectral PUBLIC windermere_core)

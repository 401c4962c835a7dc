windermere_layer(studies)
windermere_embed(windermere_studies embedded_examples ${windermere_SOURCE_DIR}/examples)
target_compile_options(windermere_studies PRIVATE $<$<CONFIG:Release>:-O1>) # nothing here is hot
target_link_libraries(windermere_studies PUBLIC windermere_properties windermere_spectral windermere_discrete)

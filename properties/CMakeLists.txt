windermere_layer(properties)
windermere_embed(windermere_properties embedded_statements ${CMAKE_CURRENT_SOURCE_DIR}/statements)
windermere_embed(windermere_properties embedded_catalogue ${CMAKE_CURRENT_SOURCE_DIR}/catalogue)
target_compile_options(windermere_properties PRIVATE $<$<CONFIG:Release>:-O1>) # its time is spent in Arb and the kernels
target_link_libraries(windermere_properties
  PUBLIC windermere_core
  PRIVATE rapidcheck Eigen3::Eigen nlohmann_json::nlohmann_json)

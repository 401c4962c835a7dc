windermere_layer(properties)
windermere_embed(windermere_properties embedded_statements ${CMAKE_CURRENT_SOURCE_DIR}/statements)
target_link_libraries(windermere_properties
  PUBLIC windermere_core
  PRIVATE rapidcheck Eigen3::Eigen nlohmann_json::nlohmann_json)

windermere_layer(discrete)
target_link_libraries(windermere_discrete PUBLIC windermere_core PRIVATE Eigen3::Eigen)

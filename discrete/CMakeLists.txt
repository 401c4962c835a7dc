windermere_layer(discrete)
target_link_libraries(windermere_discrete PUBLIC windermere_core PRIVATE Boost::headers Eigen3::Eigen)

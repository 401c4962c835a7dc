windermere_layer(discrete)
target_link_libraries(windermere_discrete PUBLIC windermere_core PRIVATE Boost::headers Eigen3::Eigen)
target_compile_definitions(windermere_discrete PRIVATE BOOST_ALLOW_DEPRECATED_HEADERS) # Boost 1.74's R-tree includes one

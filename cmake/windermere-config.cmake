include(CMakeFindDependencyMacro)
find_dependency(rapidcheck)
include(${CMAKE_CURRENT_LIST_DIR}/windermere-targets.cmake)

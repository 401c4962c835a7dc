cmake_minimum_required(VERSION 3.25)
project(own_model LANGUAGES CXX)

# Uses an installed Windermere, unless a git URL is given.
set(WINDERMERE_URL "" CACHE STRING "The git URL of Windermere")
set(WINDERMERE_TAG main CACHE STRING "Its branch, tag or commit")
if(WINDERMERE_URL)
  include(FetchContent)
  FetchContent_Declare(windermere GIT_REPOSITORY ${WINDERMERE_URL} GIT_TAG ${WINDERMERE_TAG})
  FetchContent_MakeAvailable(windermere)
else()
  find_package(windermere 0.1 REQUIRED)
endif()
find_package(doctest REQUIRED)

add_executable(own_model_tests test_own_model.cpp)
target_link_libraries(own_model_tests PRIVATE windermere::windermere doctest::doctest)

enable_testing()
add_test(NAME own_model COMMAND own_model_tests)

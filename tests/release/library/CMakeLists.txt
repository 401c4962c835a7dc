cmake_minimum_required(VERSION 3.25)
project(public_names LANGUAGES CXX)

find_package(windermere 0.1 REQUIRED)
find_package(doctest REQUIRED)

add_executable(public_names main.cpp public_names.cpp)
target_link_libraries(public_names PRIVATE windermere::windermere doctest::doctest)

enable_testing()
add_test(NAME public_names COMMAND public_names)
add_test(NAME program COMMAND windermere::program --version)

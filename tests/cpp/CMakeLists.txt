set(warnings -Wall -Wextra -Werror)

file(GLOB_RECURSE tests CONFIGURE_DEPENDS *.cpp)
add_executable(engine-tests ${tests})
target_include_directories(engine-tests PRIVATE .)
target_link_libraries(engine-tests PRIVATE hypermatch::hypermatch)
target_compile_options(engine-tests PRIVATE ${warnings})
set_target_properties(engine-tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
add_test(NAME engine COMMAND engine-tests)

# `cmake --build . --target headers` compiles each header alone.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/cpp/include
  ${PROJECT_SOURCE_DIR}/cpp/include/*.hpp)
foreach(header IN LISTS headers)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${header}.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "#include \"${header}\"\n")
  list(APPEND sources ${source})
endforeach()
add_library(headers OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(headers PRIVATE hypermatch::hypermatch)
target_compile_options(headers PRIVATE ${warnings} -O0 -fno-sanitize=all)

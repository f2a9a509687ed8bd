set(warnings -Wall -Wextra -Werror)

file(GLOB_RECURSE tests CONFIGURE_DEPENDS *.cpp)
add_executable(engine-tests ${tests})
target_include_directories(engine-tests PRIVATE .)
target_link_libraries(engine-tests PRIVATE hypermatch::hypermatch)
target_compile_options(engine-tests PRIVATE ${warnings})
set_target_properties(engine-tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
add_test(NAME engine COMMAND engine-tests)

cmake_minimum_required(VERSION 3.18...4.0)
project(hypermatch VERSION 0.4.0 LANGUAGES CXX)

set(standalone OFF)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  if(NOT SKBUILD)
    set(standalone ON)
  endif()
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release)
  endif()
endif()

option(HYPERMATCH_OPENMP "Use OpenMP if the compiler has it" ON)
option(HYPERMATCH_BENCH "Build the benchmark binary" ${standalone})
option(HYPERMATCH_TESTS "Build the C++ tests" OFF)
option(HYPERMATCH_AUDIT "Check every step that prunes against a known matching" OFF)
option(HYPERMATCH_FUZZ "Build the libFuzzer harness (Clang)" OFF)

include(GNUInstallDirs)
add_library(hypermatch INTERFACE)
add_library(hypermatch::hypermatch ALIAS hypermatch)
target_compile_features(hypermatch INTERFACE cxx_std_17)
target_include_directories(hypermatch INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# GCC vectorises the sweeps' comparisons only if it may assume that they do not trap.
target_compile_options(hypermatch INTERFACE $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-trapping-math>)
# A square root is vectorised only if it need not set errno.
target_compile_options(hypermatch INTERFACE $<$<COMPILE_LANG_AND_ID:CXX,GNU,Clang>:-fno-math-errno>)
if(HYPERMATCH_AUDIT)
  target_compile_definitions(hypermatch INTERFACE HYPERMATCH_AUDIT)
endif()
find_package(Threads REQUIRED)
target_link_libraries(hypermatch INTERFACE Threads::Threads)
set(HYPERMATCH_USES_OPENMP OFF)
if(HYPERMATCH_OPENMP)
  find_package(OpenMP COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    set(HYPERMATCH_USES_OPENMP ON)
    target_link_libraries(hypermatch INTERFACE OpenMP::OpenMP_CXX)
  endif()
endif()

if(SKBUILD)
  set(PYBIND11_FINDPYTHON ON)
  find_package(pybind11 CONFIG REQUIRED)
  # The engine is linked first, so that the copy kept of an inline function is a fully optimised one.
  add_library(engine OBJECT cpp/bindings/engine/dense.cpp
    cpp/bindings/engine/priced.cpp cpp/bindings/engine/walks.cpp
    cpp/bindings/engine/covers.cpp cpp/bindings/engine/quantities.cpp cpp/bindings/engine/search.cpp
    cpp/bindings/engine/plan.cpp cpp/bindings/engine/rules.cpp cpp/bindings/engine/searched.cpp
    cpp/bindings/engine/pairs.cpp cpp/bindings/engine/input.cpp)
  set_target_properties(engine PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
  target_link_libraries(engine PUBLIC hypermatch::hypermatch)
  pybind11_add_module(_core NO_EXTRAS $<TARGET_OBJECTS:engine>
    cpp/bindings/delimited.cpp
    cpp/bindings/formats.cpp cpp/bindings/generators.cpp cpp/bindings/graph.cpp
    cpp/bindings/listing.cpp cpp/bindings/matrices.cpp
    cpp/bindings/module.cpp cpp/bindings/searched.cpp cpp/bindings/sifting.cpp
    cpp/bindings/rules.cpp cpp/bindings/solve.cpp)
  target_link_libraries(_core PRIVATE hypermatch::hypermatch)
  target_compile_options(_core PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O1>)
  set_target_properties(_core PROPERTIES UNITY_BUILD ON OPTIMIZE_DEPENDENCIES ON)
  # The last two files are compiled apart from the others, as only they include the rules.
  if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
    set_target_properties(_core PROPERTIES UNITY_BUILD_BATCH_SIZE 9)
  endif()
  install(TARGETS _core DESTINATION hypermatch)
  return()
endif()

include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_DATADIR}/cmake/hypermatch)
configure_package_config_file(cpp/cmake/hypermatchConfig.cmake.in hypermatchConfig.cmake
  INSTALL_DESTINATION ${config_dir})
write_basic_package_version_file(hypermatchConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(TARGETS hypermatch EXPORT hypermatchTargets)
install(EXPORT hypermatchTargets NAMESPACE hypermatch:: DESTINATION ${config_dir})
install(DIRECTORY cpp/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${PROJECT_BINARY_DIR}/hypermatchConfig.cmake
  ${PROJECT_BINARY_DIR}/hypermatchConfigVersion.cmake DESTINATION ${config_dir})

if(HYPERMATCH_BENCH)
  add_executable(hypermatch-bench bench/native/main.cpp)
  target_link_libraries(hypermatch-bench PRIVATE hypermatch::hypermatch)
endif()
if(HYPERMATCH_TESTS)
  enable_testing()
  add_subdirectory(tests/cpp)
endif()
if(HYPERMATCH_FUZZ)
  add_executable(hypermatch-fuzz tests/fuzz/numeric.cpp)
  target_link_libraries(hypermatch-fuzz PRIVATE hypermatch::hypermatch)
  set(fuzz_flags -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_compile_options(hypermatch-fuzz PRIVATE ${fuzz_flags})
  target_link_options(hypermatch-fuzz PRIVATE ${fuzz_flags})
endif()

# LLVM is loaded when the first kernel earns compilation, not linked: see native_code.cpp.
find_program(LLVM_CONFIG llvm-config-19 REQUIRED)
execute_process(COMMAND ${LLVM_CONFIG} --includedir OUTPUT_VARIABLE llvm_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
execute_process(COMMAND ${LLVM_CONFIG} --link-shared --libfiles OUTPUT_VARIABLE llvm_link OUTPUT_STRIP_TRAILING_WHITESPACE)
file(REAL_PATH ${llvm_link} llvm_library)

# SUNDIALS's own CMake package asks for MPI, PETSc and Trilinos, none of which these two libraries need.
find_library(CVODE_LIBRARY sundials_cvode REQUIRED)
find_library(KLU_SOLVER_LIBRARY sundials_sunlinsolklu REQUIRED)
find_path(KLU_HEADERS klu.h PATH_SUFFIXES suitesparse REQUIRED)

gamut_layer(ode USES base LIBRARIES ${CMAKE_DL_LIBS} ${CVODE_LIBRARY} ${KLU_SOLVER_LIBRARY})
target_include_directories(gamut_ode SYSTEM PRIVATE ${llvm_headers} ${KLU_HEADERS})
set_source_files_properties(native_code.cpp PROPERTIES COMPILE_DEFINITIONS GAMUT_LLVM_LIBRARY="${llvm_library}")

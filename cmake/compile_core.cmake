# Compiles `core` with setup.py, in a copy, so that the source tree stays clean.
set(copy "${PROJECT_BINARY_DIR}/core")
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS gaitfall_ros/core/*.py)

add_custom_command(
  OUTPUT "${copy}/built"
  COMMAND ${CMAKE_COMMAND} -E rm -rf "${copy}"
  COMMAND ${CMAKE_COMMAND} -E make_directory "${copy}/compiled/gaitfall_ros"
  COMMAND ${CMAKE_COMMAND} -E copy_directory gaitfall_ros/core "${copy}/gaitfall_ros/core"
  COMMAND ${CMAKE_COMMAND} -E touch "${copy}/gaitfall_ros/__init__.py"
  COMMAND ${CMAKE_COMMAND} -E chdir "${copy}"
    "${Python3_EXECUTABLE}" "${PROJECT_SOURCE_DIR}/setup.py" --quiet build_ext --build-lib compiled
  COMMAND ${CMAKE_COMMAND} -E touch "${copy}/built"
  DEPENDS setup.py ${core_sources}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Compiling gaitfall_ros.core with mypyc"
  VERBATIM
)
add_custom_target(compile_core ALL DEPENDS "${copy}/built")

# Python prefers a compiled module to its source, so one from an earlier build must not remain.
install(CODE "
  set(site \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${python_dir}\")
  file(GLOB_RECURSE earlier \"\${site}/gaitfall_ros/core/*.so\")
  if(earlier)
    file(REMOVE \${earlier})
  endif()
  file(COPY \"${copy}/compiled/gaitfall_ros\" DESTINATION \"\${site}\")
")

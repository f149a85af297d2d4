# The README's program must be the example that is built and run.
file(READ ${ROOT}/README.md readme)
file(READ ${ROOT}/examples/quick_start.cpp program)
string(FIND "${readme}" "```cpp\n${program}```" place)
if(place EQUAL -1)
  message(FATAL_ERROR "README.md does not show examples/quick_start.cpp as it is")
endif()

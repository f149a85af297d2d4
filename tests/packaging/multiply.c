/* Needs the library's C++ runtime to be linked: the bad width is refused by an exception inside it. */
#include <regrow/regrow.h>

int main(void) {
  const uint32_t matrix[] = {2};
  const uint8_t input = 0x80;
  uint8_t output = 0;
  const uint8_t* inputs[] = {&input};
  uint8_t* outputs[] = {&output};

  regrow_transform* transform = NULL;
  if (regrow_transform_create(7, 1, 1, matrix, &transform) == REGROW_OK) return 1;
  if (regrow_transform_create(8, 1, 1, matrix, &transform) != REGROW_OK) return 2;
  const regrow_status status = regrow_transform_apply(transform, inputs, outputs, 1);
  regrow_transform_destroy(transform);
  return status == REGROW_OK && output == 0x1d ? 0 : 3;
}

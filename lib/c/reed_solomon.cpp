// Codes on whole buffers. C has no inheritance, so the calls that both kinds share have a name for each.
#include "c/arrays.hpp"
#include "c/convert.hpp"
#include "c/objects.hpp"

struct regrow_linear_code {
  regrow::LinearCode code;
};

namespace regrow::c {
namespace {

const ReedSolomon& held_code(const regrow_reed_solomon* coder) { return require(coder, "coder")->code; }
const LinearCode& held_code(const regrow_linear_code* code) { return require(code, "code")->code; }

template <class Handle>
regrow_status encode_buffers(const Handle* handle, const uint8_t* const* data, uint8_t* const* parity,
                             size_t bytes) {
  return guard([&] {
    const LinearCode& code = held_code(handle);
    code.encode(span_of(data, code.k(), "data"), span_of(parity, code.n() - code.k(), "parity"), bytes);
  });
}

template <class Handle>
regrow_status update_buffers(const Handle* handle, unsigned index, const uint8_t* change,
                             uint8_t* const* parity, size_t bytes) {
  return guard([&] {
    const LinearCode& code = held_code(handle);
    code.update(index, change, span_of(parity, code.n() - code.k(), "parity"), bytes);
  });
}

template <class Handle>
regrow_status verify_buffers(const Handle* handle, const uint8_t* const* buffers, size_t bytes, int* agree) {
  return guard([&] {
    *require(agree, "agree") = 0;
    const LinearCode& code = held_code(handle);
    *agree = code.verify(span_of(buffers, code.n(), "buffers"), bytes) ? 1 : 0;
  });
}

template <class Handle>
regrow_status decode_buffers(const Handle* handle, uint8_t* const* buffers, const unsigned* lost,
                             size_t lost_count, size_t bytes) {
  return guard([&] {
    const LinearCode& code = held_code(handle);
    code.decode(span_of(buffers, code.n(), "buffers"), span_of(lost, lost_count, "lost"), bytes);
  });
}

}  // namespace
}  // namespace regrow::c

using namespace regrow::c;

regrow_status regrow_reed_solomon_create(unsigned n, unsigned k, regrow_generator generator, unsigned field,
                                         regrow_reed_solomon** result) {
  return create(result, [&] {
    return regrow::ReedSolomon(n, k, generator_of(generator).value_or(regrow::Generator::cauchy),
                               field == 0 ? 8 : field);
  });
}

void regrow_reed_solomon_destroy(regrow_reed_solomon* coder) { delete coder; }

regrow_status regrow_reed_solomon_encode(const regrow_reed_solomon* coder, const uint8_t* const* data,
                                         uint8_t* const* parity, size_t bytes) {
  return encode_buffers(coder, data, parity, bytes);
}

regrow_status regrow_reed_solomon_decode(const regrow_reed_solomon* coder, uint8_t* const* buffers,
                                         const unsigned* lost, size_t lost_count, size_t bytes) {
  return decode_buffers(coder, buffers, lost, lost_count, bytes);
}

regrow_status regrow_reed_solomon_recovery(const regrow_reed_solomon* coder, const unsigned* available,
                                           const unsigned* wanted, size_t wanted_count,
                                           regrow_transform** result) {
  return create(result, [&] {
    const regrow::ReedSolomon& code = held_code(coder);
    return code.recovery(span_of(available, code.k(), "available"), span_of(wanted, wanted_count, "wanted"));
  });
}

regrow_status regrow_reed_solomon_encoding(const regrow_reed_solomon* coder, regrow_transform** result) {
  return create(result, [&] { return held_code(coder).encoding(); });
}

regrow_status regrow_reed_solomon_update(const regrow_reed_solomon* coder, unsigned index,
                                         const uint8_t* change, uint8_t* const* parity, size_t bytes) {
  return update_buffers(coder, index, change, parity, bytes);
}

regrow_status regrow_reed_solomon_verify(const regrow_reed_solomon* coder, const uint8_t* const* buffers,
                                         size_t bytes, int* agree) {
  return verify_buffers(coder, buffers, bytes, agree);
}

regrow_status regrow_reed_solomon_correct(const regrow_reed_solomon* coder, uint8_t* const* buffers,
                                          const unsigned* lost, size_t lost_count, size_t bytes,
                                          unsigned* wrong, size_t* count) {
  return write_list(wrong, count, "wrong", [&] {
    const regrow::ReedSolomon& code = held_code(coder);
    return code.correct(span_of(buffers, code.n(), "buffers"), span_of(lost, lost_count, "lost"), bytes);
  });
}

regrow_status regrow_reed_solomon_as_linear_code(const regrow_reed_solomon* coder,
                                                 regrow_linear_code** result) {
  return create(result, [&]() -> const regrow::LinearCode& { return held_code(coder); });
}

regrow_status regrow_reed_solomon_as_code(const regrow_reed_solomon* coder, unsigned packets,
                                          regrow_code** result) {
  return create(result, [&] { return held_code(coder).as_code(packets); });
}

regrow_status regrow_linear_code_create(unsigned n, unsigned k, unsigned w, const uint32_t* parity,
                                        regrow_linear_code** result) {
  return create(result, [&] {
    if (k > n) regrow::refuse("k is ", k, "; it must be from 1 to n = ", n);
    return regrow::LinearCode(read_matrix(w == 0 ? 8 : w, n - k, k, parity, "parity"));
  });
}

regrow_status regrow_linear_code_local(unsigned data, unsigned groups, unsigned global_parities,
                                       regrow_linear_code** result) {
  return create(result, [&] { return regrow::LinearCode::local(data, groups, global_parities); });
}

regrow_status regrow_linear_code_vandermonde(unsigned n, unsigned k, regrow_linear_code** result) {
  return create(result, [&] { return regrow::LinearCode::vandermonde(n, k); });
}

regrow_status regrow_linear_code_zfec(unsigned n, unsigned k, regrow_linear_code** result) {
  return create(result, [&] { return regrow::LinearCode::zfec(n, k); });
}

void regrow_linear_code_destroy(regrow_linear_code* code) { delete code; }

unsigned regrow_linear_code_n(const regrow_linear_code* code) { return code == nullptr ? 0 : code->code.n(); }
unsigned regrow_linear_code_k(const regrow_linear_code* code) { return code == nullptr ? 0 : code->code.k(); }

unsigned regrow_linear_code_field(const regrow_linear_code* code) {
  return code == nullptr ? 0 : code->code.field().width();
}

regrow_status regrow_linear_code_encode(const regrow_linear_code* code, const uint8_t* const* data,
                                        uint8_t* const* parity, size_t bytes) {
  return encode_buffers(code, data, parity, bytes);
}

regrow_status regrow_linear_code_encoding(const regrow_linear_code* code, regrow_transform** result) {
  return create(result, [&] { return held_code(code).encoding(); });
}

regrow_status regrow_linear_code_update(const regrow_linear_code* code, unsigned index, const uint8_t* change,
                                        uint8_t* const* parity, size_t bytes) {
  return update_buffers(code, index, change, parity, bytes);
}

regrow_status regrow_linear_code_verify(const regrow_linear_code* code, const uint8_t* const* buffers,
                                        size_t bytes, int* agree) {
  return verify_buffers(code, buffers, bytes, agree);
}

regrow_status regrow_linear_code_decode(const regrow_linear_code* code, uint8_t* const* buffers,
                                        const unsigned* lost, size_t lost_count, size_t bytes) {
  return decode_buffers(code, buffers, lost, lost_count, bytes);
}

regrow_status regrow_linear_code_recovery(const regrow_linear_code* code, const unsigned* available,
                                          size_t available_count, const unsigned* wanted, size_t wanted_count,
                                          regrow_transform** result) {
  return create(result, [&] {
    return held_code(code).recovery(span_of(available, available_count, "available"),
                                    span_of(wanted, wanted_count, "wanted"));
  });
}

regrow_status regrow_linear_code_reads(const regrow_linear_code* code, const unsigned* lost,
                                       size_t lost_count, const unsigned* away, size_t away_count,
                                       unsigned* reads, size_t* count) {
  return write_list(reads, count, "reads", [&] {
    return held_code(code).reads(span_of(lost, lost_count, "lost"), span_of(away, away_count, "away"));
  });
}

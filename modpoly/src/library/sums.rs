//! Sums of products of words, in one, two or three words.

/// A sum that wraps around at its width.
pub(crate) trait Sum: Copy + Default {
    fn add_product(self, a: u64, b: u64) -> Self;
}

impl Sum for u64 {
    #[inline(always)]
    fn add_product(self, a: u64, b: u64) -> Self {
        #[cfg_attr(not(target_arch = "x86_64"), expect(unused_mut))]
        let mut sum = self.wrapping_add(a.wrapping_mul(b));
        // The compiler would make slow SSE2 code of a loop around this.
        #[cfg(target_arch = "x86_64")]
        // SAFETY: there is no instruction.
        unsafe {
            core::arch::asm!("/* {} */", inout(reg) sum, options(pure, nomem, nostack, preserves_flags))
        };
        sum
    }
}

impl Sum for u128 {
    #[inline(always)]
    fn add_product(self, a: u64, b: u64) -> Self {
        self.wrapping_add(u128::from(a).wrapping_mul(b.into()))
    }
}

/// The lowest word comes first.
impl Sum for [u64; 3] {
    #[inline(always)]
    fn add_product(self, a: u64, b: u64) -> Self {
        core::cfg_select! {
            target_arch = "x86_64" => {
                // The compiler would save the second carry in a register, at twice the instructions.
                let [mut low, mut high, mut top] = self;
                // SAFETY: this only computes on registers.
                unsafe {
                    core::arch::asm!(
                        "mul {b}", "add {low}, rax", "adc {high}, rdx", "adc {top}, 0",
                        b = in(reg) b, low = inout(reg) low, high = inout(reg) high, top = inout(reg) top,
                        inout("rax") a => _, out("rdx") _, options(pure, nomem, nostack),
                    );
                }
                [low, high, top]
            }
            _ => {
                let [low, high, top] = self;
                let (sum, carry) = (u128::from(high) << 64 | u128::from(low)).overflowing_add(0u128.add_product(a, b));
                [sum as u64, (sum >> 64) as u64, top.wrapping_add(carry.into())]
            }
        }
    }
}

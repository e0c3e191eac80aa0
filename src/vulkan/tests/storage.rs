//! Buffer writes that never wait, and memory that stays flat.

use super::*;

impl Recorder {
    fn filled_buffer(&mut self, size: usize) -> Buffer {
        let mut buffer = Buffer::new(self.device(), size as u64, BufferKind::Static).unwrap();
        assert_eq!(self.write_buffer(&mut buffer, 0, &vec![1; size]), Ok(false));
        buffer
    }

    fn draw_with_vertices(&mut self, buffer: &Buffer) {
        let attribute = VertexAttribute { format: VertexFormat::floats(1), ..Default::default() };
        self.set_vertex_layout(&[attribute], &[VertexBinding { stride: 4, divisor: 0 }]);
        self.set_vertex_buffer(0, buffer, 0);
        self.draw_color_everywhere(RED);
    }

    fn first_bytes(&mut self, buffer: &Buffer) -> [u8; 4] {
        let mut bytes = [0; 4];
        self.read_buffer(buffer, 0, &mut bytes).unwrap();
        bytes
    }
}

#[test]
fn a_small_buffer_in_use_is_replaced_and_the_pass_goes_on() {
    on_each_device(|recorder| {
        recorder.target();
        let old = recorder.filled_buffer(256);
        recorder.draw_with_vertices(&old);
        let mut new = old.clone();
        assert_eq!(recorder.write_buffer(&mut new, 1, &[2, 2]), Ok(true));
        recorder.draw_with_vertices(&new);
        assert_eq!((recorder.counters().render_passes, recorder.counters().waits), (1, 0));
        assert_eq!([recorder.first_bytes(&old), recorder.first_bytes(&new)], [[1; 4], [1, 2, 2, 1]]);
    });
}

#[test]
fn rewriting_a_buffer_between_draws_soon_allocates_nothing() {
    on_each_device(|recorder| {
        recorder.target();
        let mut buffer = recorder.filled_buffer(256);
        let allocations = [2, 3, 4].map(|value| {
            for _ in 0..20 {
                recorder.draw_with_vertices(&buffer);
                recorder.write_buffer(&mut buffer, 0, &[value]).unwrap();
            }
            recorder.finish().unwrap();
            recorder.counters().allocations
        });
        assert_eq!(allocations[1], allocations[2]);
        assert_eq!(recorder.first_bytes(&buffer), [4, 1, 1, 1]);
    });
}

#[test]
fn a_large_buffer_in_use_is_written_after_the_pass() {
    on_each_device(|recorder| {
        recorder.target();
        let mut buffer = recorder.filled_buffer(1 << 20);
        recorder.draw_with_vertices(&buffer);
        assert_eq!(recorder.write_buffer(&mut buffer, 1, &[2, 2]), Ok(false));
        recorder.write_buffer_unsynchronized(&buffer, 2, &[3]).unwrap();
        recorder.draw_with_vertices(&buffer);
        assert_eq!((recorder.counters().render_passes, recorder.counters().waits), (2, 0));
        assert_eq!(recorder.first_bytes(&buffer), [1, 2, 3, 1]);
    });
}

#[test]
fn appending_to_a_buffer_in_use_neither_replaces_it_nor_ends_the_pass() {
    on_each_device(|recorder| {
        recorder.target();
        let mut buffer = Buffer::new(recorder.device(), 1 << 20, BufferKind::Static).unwrap();
        for offset in (0..10).map(|index| index * 64) {
            assert_eq!(recorder.write_buffer(&mut buffer, offset, &[0; 64]), Ok(false));
            recorder.draw_with_vertices(&buffer);
        }
        assert_eq!(recorder.counters().render_passes, 1);
    });
}

#[test]
fn streaming_reuses_its_chunks_but_not_one_that_is_held() {
    on_each_device(|recorder| {
        recorder.target();
        let held = recorder.stream(&[7; 4], 4).unwrap();
        for round in 0..400 {
            let slice = recorder.stream_with(200_000, 12, |bytes| bytes[..4].fill(0)).unwrap();
            assert_eq!(slice.offset % 12, 0);
            recorder.draw_with_vertices(&slice.buffer);
            if round % 20 == 0 {
                recorder.finish().unwrap();
            }
        }
        assert!(recorder.counters().allocations < 10);
        assert_eq!(recorder.first_bytes(&held.buffer), [7; 4]);
    });
}

#[test]
fn a_program_that_never_flushes_still_submits() {
    on_each_device(|recorder| {
        let target = recorder.target();
        (0..600).for_each(|_| recorder.upload_color(&target, RED));
        assert!(recorder.counters().submissions >= 2);
    });
}

#[test]
fn ranges_outside_a_buffer_are_refused_or_left_out() {
    on_each_device(|recorder| {
        let (target, mut buffer) = (recorder.target(), recorder.filled_buffer(16));
        assert!(matches!(recorder.write_buffer(&mut buffer, u64::MAX, &[0; 2]), Err(Error::Invalid(_))));
        assert!(matches!(recorder.copy_buffer(&buffer, 0, &buffer, 4, 8), Err(Error::Invalid(_))));
        recorder.draw_with_vertices(&buffer);
        recorder.set_vertex_buffer(0, &buffer, 1 << 40);
        recorder.set_index_buffer(&buffer, 0, IndexType::U32);
        recorder.draw_indexed(&Draw::new(Topology::Triangles, 1, u32::MAX)).unwrap();
        assert_eq!(recorder.pixel(&target, 0, 0), RED);
    });
}

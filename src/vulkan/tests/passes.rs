//! Draws, clears and queries, and how many passes, pipelines and submissions they take.

use super::*;

const LEFT: Rect = Rect { x: 0, y: 0, width: SIZE / 2, height: SIZE };

#[test]
fn a_clear_and_many_draws_are_one_pass_with_one_pipeline() {
    on_each_device(|recorder| {
        let target = recorder.target();
        recorder.clear(&color_clear(BLUE, ALL_CHANNELS)).unwrap();
        recorder.set_scissor(Some(LEFT));
        [RED, GREEN].repeat(50).into_iter().for_each(|color| recorder.draw_color_everywhere(color));
        recorder.fence().unwrap().wait(std::time::Duration::MAX).unwrap();
        let counters = recorder.counters();
        assert_eq!((counters.draws, counters.render_passes, counters.barriers), (100, 1, 1));
        assert_eq!((counters.submissions, counters.waits), (1, 0));
        assert!(counters.pipelines <= 1);
        assert_eq!([recorder.pixel(&target, 0, 0), recorder.pixel(&target, 7, 0)], [GREEN, BLUE]);
    });
}

#[test]
fn switching_targets_and_back_without_drawing_keeps_the_pass() {
    on_each_device(|recorder| {
        let target = recorder.target();
        recorder.draw_color_everywhere(RED);
        recorder.target();
        recorder.render_to(&target);
        recorder.draw_color_everywhere(GREEN);
        assert_eq!(recorder.counters().render_passes, 1);
    });
}

#[test]
fn masked_clears_change_only_their_bits_and_leave_the_state() {
    on_each_device(|recorder| {
        let (color, stencil) = (recorder.target(), recorder.image(recorder.depth_stencil_format()));
        let mut targets = RenderTargets::only(&Attachment::new(&color, 0, 0));
        targets.depth_stencil = Some(Attachment::new(&stencil, 0, 0));
        recorder.set_targets(&targets);
        recorder.draw_color_everywhere(RED);
        let with_stencil =
            |value, write_mask, rest| Clear { stencil: Some(StencilClear { value, write_mask }), ..rest };
        recorder.clear(&with_stencil(0x55, 0xff, Clear::default())).unwrap();
        recorder.clear(&with_stencil(0xff, 0x0f, Clear { scissor: Some(LEFT), ..color_clear(GREEN, 0b0010) })).unwrap();
        assert_eq!(recorder.counters().render_passes, 1);
        assert_eq!([recorder.pixel(&color, 0, 0), recorder.pixel(&color, 7, 0)], [[255, 255, 0, 255], RED]);
        assert_eq!([0, 7].map(|x| recorder.texel(&stencil, Aspects::STENCIL, [x, 0])), [[0x5f], [0x55]]);
        recorder.draw(&Draw::new(Topology::Triangles, 0, 3)).unwrap();
        assert_eq!(recorder.pixel(&color, 0, 0), RED);
    });
}

#[test]
fn a_draw_that_samples_its_target_sees_it_as_it_was() {
    on_each_device(|recorder| {
        let target = recorder.target();
        recorder.clear(&color_clear(GREEN, ALL_CHANNELS)).unwrap();
        recorder.clear(&Clear { scissor: Some(LEFT), ..color_clear(RED, ALL_CHANNELS) }).unwrap();
        recorder.draw_texture(&target, 1.0);
        recorder.draw_texture(&target, 1.0);
        assert_eq!([recorder.pixel(&target, 1, 0), recorder.pixel(&target, 2, 0)], [RED, GREEN]);
    });
}

#[test]
fn a_depth_buffer_that_is_only_read_is_copied_once() {
    on_each_device(|recorder| {
        let (color, depth) = (recorder.target(), recorder.image(Format::D16Unorm));
        let mut targets = RenderTargets::only(&Attachment::new(&color, 0, 0));
        targets.depth_stencil = Some(Attachment::new(&depth, 0, 0));
        recorder.set_targets(&targets);
        recorder.clear(&Clear { depth: Some(1.0), ..Default::default() }).unwrap();
        recorder.set_depth_stencil(&DepthStencilState { depth_test: true, ..Default::default() });
        (0..10).for_each(|_| recorder.draw_texture(&depth, 0.0));
        assert_eq!(recorder.counters().render_passes, 2);
        assert_eq!(recorder.pixel(&color, 0, 0)[0], 255);
    });
}

#[test]
fn a_query_spans_passes_and_submissions_but_skips_clears() {
    on_each_device(|recorder| {
        recorder.target();
        recorder.begin_query(QueryKind::SamplesPassed).unwrap();
        recorder.draw_color_everywhere(RED);
        recorder.clear(&color_clear(GREEN, 1)).unwrap();
        recorder.target();
        recorder.draw_color_everywhere(RED);
        recorder.flush().unwrap();
        recorder.draw_color_everywhere(RED);
        let query = recorder.end_query(QueryKind::SamplesPassed).unwrap();
        recorder.draw_color_everywhere(RED);
        let samples = recorder.query_result(&query, true).unwrap().unwrap();
        assert!(
            samples == u64::from(3 * SIZE * SIZE)
                || (samples > 0 && !recorder.device().has(Features::PRECISE_OCCLUSION))
        );
    });
}

#[test]
fn an_indirect_draw_reads_its_counts_when_the_device_gets_to_it() {
    on_each_device(|recorder| {
        let target = recorder.target();
        let mut buffer = Buffer::new(recorder.device(), 20, BufferKind::Static).unwrap();
        recorder.draw_color_everywhere(RED);
        for (vertices, color) in [(3u32, GREEN), (0, BLUE)] {
            recorder.write_buffer(&mut buffer, 4, bytemuck::bytes_of(&[vertices, 1, 0, 0])).unwrap();
            recorder.set_push_uniforms(Stage::Fragment, bytemuck::bytes_of(&float_bits(color)));
            let topology = Topology::Triangles;
            let draw = IndirectDraw { topology, buffer: &buffer, offset: 4, indexed: false, restart: false };
            recorder.draw_indirect(&draw).unwrap();
            for wrong in [IndirectDraw { offset: 8, ..draw }, IndirectDraw { topology: Topology::Patches, ..draw }] {
                assert!(matches!(recorder.draw_indirect(&wrong), Err(Error::Invalid(_))));
            }
        }
        assert_eq!(recorder.pixel(&target, 0, 0), GREEN);
    });
}

#[test]
fn an_interval_lies_between_the_timestamps_around_it() {
    on_each_device(|recorder| {
        if !recorder.device().has(Features::TIMESTAMPS) {
            return assert_eq!(recorder.timestamp(), Err(Error::Unsupported("timestamps")));
        }
        let before = recorder.timestamp().unwrap();
        recorder.begin_query(QueryKind::TimeElapsed).unwrap();
        recorder.target();
        recorder.draw_color_everywhere(RED);
        let queries = [before, recorder.end_query(QueryKind::TimeElapsed).unwrap(), recorder.timestamp().unwrap()];
        let [before, elapsed, after] = queries.map(|query| recorder.query_result(&query, true).unwrap().unwrap());
        assert!(before + elapsed <= after + 1);
    });
}

#[test]
fn contexts_may_submit_in_another_order_than_they_recorded() {
    on_each_device(|first| {
        let mut second = Recorder::new(first.device()).unwrap();
        let (shared, target) = (first.image(Format::R8G8B8A8Unorm), first.target());
        first.draw_texture(&shared, 0.0);
        second.render_to(&shared);
        second.draw_color_everywhere(GREEN);
        second.flush().unwrap();
        assert_eq!(first.pixel(&target, 3, 3), GREEN);
    });
}

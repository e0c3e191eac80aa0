//! Functions of extensions that we do not advertise. The system's libGL exports them, so programs link to them.

use std::sync::Once;

use crate::window::boundary::guard;

/// Each logs its name once and returns zero. The C caller removes the arguments, so they need not be declared.
macro_rules! unsupported {
    ($($name:ident),* $(,)?) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name() -> usize {
            static REPORTED: Once = Once::new();
            guard(|| REPORTED.call_once(|| log::warn!("{} is not supported", stringify!($name))));
            0
        }
    )*};
}

unsupported! {
    glXAllocateMemoryNV, glXBindChannelToWindowSGIX, glXBindHyperpipeSGIX, glXBindSwapBarrierNV, glXBindSwapBarrierSGIX,
    glXBindVideoCaptureDeviceNV, glXBindVideoDeviceNV, glXBindVideoImageNV,
    glXBlitContextFramebufferAMD, glXChannelRectSGIX, glXChannelRectSyncSGIX, glXCopyBufferSubDataNV,
    glXCopyImageSubDataNV, glXCopySubBufferMESA, glXCreateAssociatedContextAMD, glXCreateAssociatedContextAttribsAMD,
    glXCreateGLXPixmapMESA, glXCushionSGI, glXDelayBeforeSwapNV, glXDeleteAssociatedContextAMD,
    glXDestroyHyperpipeConfigSGIX, glXEnumerateVideoCaptureDevicesNV, glXEnumerateVideoDevicesNV, glXFreeContextEXT,
    glXFreeMemoryNV, glXGetAGPOffsetMESA, glXGetContextGPUIDAMD, glXGetContextIDEXT, glXGetCurrentAssociatedContextAMD,
    glXGetDriverConfig, glXGetGPUIDsAMD, glXGetGPUInfoAMD, glXGetMscRateOML, glXGetRefreshRateSGI, glXGetScreenDriver,
    glXGetSyncValuesOML, glXGetTransparentIndexSUN, glXGetVideoDeviceNV, glXGetVideoInfoNV, glXGetVideoSyncSGI,
    glXHyperpipeAttribSGIX, glXHyperpipeConfigSGIX, glXImportContextEXT, glXJoinSwapGroupNV, glXJoinSwapGroupSGIX,
    glXLockVideoCaptureDeviceNV, glXMakeAssociatedContextCurrentAMD, glXNamedCopyBufferSubDataNV,
    glXQueryChannelDeltasSGIX, glXQueryChannelRectSGIX, glXQueryContextInfoEXT, glXQueryFrameCountNV,
    glXQueryHyperpipeAttribSGIX, glXQueryHyperpipeBestAttribSGIX, glXQueryHyperpipeConfigSGIX,
    glXQueryHyperpipeNetworkSGIX, glXQueryMaxSwapBarriersSGIX, glXQueryMaxSwapGroupsNV, glXQuerySwapGroupNV,
    glXQueryVideoCaptureDeviceNV, glXReleaseBuffersMESA, glXReleaseVideoCaptureDeviceNV,
    glXReleaseVideoDeviceNV, glXReleaseVideoImageNV, glXResetFrameCountNV, glXSendPbufferToVideoNV, glXSet3DfxModeMESA,
    glXSwapBuffersMscOML, glXWaitForMscOML, glXWaitForSbcOML, glXWaitVideoSyncSGI,
}
